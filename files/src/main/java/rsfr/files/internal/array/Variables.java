package rsfr.files.internal.array;

import static rsfr.files.internal.io.BadFileException.quote;

import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import rsfr.files.internal.io.BadFileException;
import rsfr.files.internal.io.Names;

/** The numeric arrays of a MATLAB or NumPy file, and ways to pick among them. */
public record Variables(List<StoredArray> arrays) {
  private static final int MAX_LISTED = 12;

  /** Returns the array with exactly the name that a flag gave. */
  public StoredArray exactly(String name) throws BadFileException {
    return arrays.stream()
        .filter(array -> array.name().equals(name))
        .findFirst()
        .orElseThrow(() -> new BadFileException("has no array %s; %s", quote(name), listing()));
  }

  /** Returns the array with one of the usual names, as {@link Names#bare} spells them. */
  public Optional<StoredArray> named(List<String> names) throws BadFileException {
    int found = Names.find(arrays.stream().map(StoredArray::name).toList(), names);
    return found < 0 ? Optional.empty() : Optional.of(arrays.get(found));
  }

  public Variables where(Predicate<StoredArray> condition) {
    return new Variables(arrays.stream().filter(condition).toList());
  }

  /** Returns the array with one of the usual names, or else the only one there is. */
  public Optional<StoredArray> namedOrOnly(List<String> names) throws BadFileException {
    return arrays.size() == 1 ? Optional.of(arrays.get(0)) : named(names);
  }

  public String listing() {
    return arrays.isEmpty()
        ? "it holds no numeric arrays (structs, cells and objects are not read)"
        : arrays.stream()
            .limit(MAX_LISTED)
            .map(StoredArray::toString)
            .collect(
                Collectors.joining(", ", "it holds ", arrays.size() > MAX_LISTED ? ", ..." : ""));
  }
}
