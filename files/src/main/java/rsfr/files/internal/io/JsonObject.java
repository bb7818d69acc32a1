package rsfr.files.internal.io;

import static rsfr.files.internal.io.BadFileException.quote;

import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Message;
import com.google.protobuf.util.JsonFormat;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A JSON object as people save it: keys in any letter case, numbers in quotes, comments and
 * trailing commas. A null counts as absent.
 */
public final class JsonObject {
  public static final JsonMapper MAPPER =
      JsonMapper.builder()
          .enable(JsonReadFeature.ALLOW_JAVA_COMMENTS, JsonReadFeature.ALLOW_TRAILING_COMMA)
          .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
          .build();

  private final JsonNode object;

  private JsonObject(JsonNode object) {
    this.object = object;
  }

  public static JsonParser parser(ByteSource source) throws IOException {
    return MAPPER.createParser(TextInput.open(source));
  }

  /** Reads the object at a parser's position. */
  public static JsonObject read(JsonParser parser, String what) throws IOException {
    JsonNode node = MAPPER.readTree(parser);
    if (node == null || !node.isObject()) {
      throw new BadFileException("%s must be a JSON object", what);
    }
    return new JsonObject(normalised(node));
  }

  public static JsonNode of(Message message) throws IOException {
    return MAPPER.readTree(JsonFormat.printer().preservingProtoFieldNames().print(message));
  }

  /** Says where and why text is not JSON. */
  public static BadFileException explain(JsonProcessingException failure) {
    JsonLocation at = failure.getLocation();
    String reason =
        failure.getOriginalMessage().replaceFirst("(?s)\\s*(\\(start marker|: enable `|\n).*", "");
    return new BadFileException(
        "is cut short or is not JSON%s: %s",
        at == null ? "" : " at line " + at.getLineNr(), reason);
  }

  /** Returns a key in the form that the other methods look for. */
  public static String key(String name) {
    return name.strip().toLowerCase(Locale.ROOT);
  }

  public JsonNode get(String key) {
    return object.path(key);
  }

  public @Nullable String text(String key) {
    return object.has(key) ? get(key).asText().strip() : null;
  }

  public boolean isTrue(String key) {
    return "true".equalsIgnoreCase(text(key));
  }

  public @Nullable Double number(String key) throws BadFileException {
    return object.has(key) ? decimal(key).doubleValue() : null;
  }

  /** Returns a whole number that is not negative. */
  public long count(String key, long otherwise) throws BadFileException {
    if (!object.has(key)) {
      return otherwise;
    }
    try {
      long count = decimal(key).longValueExact();
      if (count >= 0) {
        return count;
      }
    } catch (ArithmeticException e) {
      throw new BadFileException("%s must be a whole number, but is %s", key, quote(get(key)));
    }
    throw new BadFileException("%s must not be negative, but is %s", key, get(key));
  }

  /** Sets the fields of a message from the object under a key, if there is one. */
  public void mergeInto(String key, Message.Builder message) throws BadFileException {
    try {
      if (object.has(key)) {
        JsonFormat.parser().merge(get(key).toString(), message);
      }
    } catch (InvalidProtocolBufferException e) {
      throw new BadFileException("%s is not understood: %s", key, e.getMessage());
    }
  }

  private BigDecimal decimal(String key) throws BadFileException {
    JsonNode node = get(key);
    try {
      return node.isNumber() ? node.decimalValue() : new BigDecimal(node.asText().strip());
    } catch (NumberFormatException e) {
      throw new BadFileException(
          "%s must be a number like 0.5 or 9e9, but is %s",
          key, quote(node.isTextual() ? node.asText() : node));
    }
  }

  private static JsonNode normalised(JsonNode node) throws BadFileException {
    if (node.isArray()) {
      var array = MAPPER.createArrayNode();
      for (JsonNode element : node) {
        array.add(normalised(element));
      }
      return array;
    } else if (!node.isObject()) {
      return node;
    }
    ObjectNode object = MAPPER.createObjectNode();
    for (Map.Entry<String, JsonNode> field : node.properties()) {
      if (!field.getValue().isNull()
          && object.replace(key(field.getKey()), normalised(field.getValue())) != null) {
        throw new BadFileException("has the key %s twice", quote(field.getKey()));
      }
    }
    return object;
  }
}
