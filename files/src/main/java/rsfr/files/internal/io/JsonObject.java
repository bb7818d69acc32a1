package rsfr.files.internal.io;

import static rsfr.files.internal.io.BadFileException.quote;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Message;
import com.google.protobuf.util.JsonFormat;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * A JSON object as people save it: keys in any letter case, numbers in quotes, comments and
 * trailing commas. A null counts as absent.
 */
public final class JsonObject {
  /** Jackson's ObjectMapper is not used, because it loads some 300 classes more. */
  private static final JsonFactory PARSERS =
      JsonFactory.builder()
          .enable(JsonReadFeature.ALLOW_JAVA_COMMENTS, JsonReadFeature.ALLOW_TRAILING_COMMA)
          .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
          .build();

  private final JsonNode object;

  private JsonObject(JsonNode object) {
    this.object = object;
  }

  public static JsonParser parser(ByteSource source) throws IOException {
    return PARSERS.createParser(TextInput.open(source));
  }

  /** Reads the object at a parser's position. */
  public static JsonObject read(JsonParser parser, String what) throws IOException {
    if ((parser.hasCurrentToken() ? parser.currentToken() : parser.nextToken())
        != JsonToken.START_OBJECT) {
      throw new BadFileException("%s must be a JSON object", what);
    }
    return new JsonObject(tree(parser));
  }

  public static JsonNode of(Message message) throws IOException {
    String text = JsonFormat.printer().preservingProtoFieldNames().print(message);
    try (JsonParser parser = PARSERS.createParser(text)) {
      return read(parser, "a message").object;
    }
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
      if (object.has(key) && !(get(key).isObject() && get(key).isEmpty())) {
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

  /** Reads the value that starts at the parser's token. */
  private static JsonNode tree(JsonParser parser) throws IOException {
    JsonNodeFactory nodes = JsonNodeFactory.instance;
    return switch (parser.currentToken()) {
      case START_OBJECT -> fields(parser);
      case START_ARRAY -> {
        ArrayNode array = nodes.arrayNode();
        while (parser.nextToken() != JsonToken.END_ARRAY) {
          array.add(tree(parser));
        }
        yield array;
      }
      case VALUE_NUMBER_INT -> nodes.numberNode(parser.getBigIntegerValue());
      case VALUE_NUMBER_FLOAT -> nodes.numberNode(parser.getDoubleValue());
      case VALUE_TRUE, VALUE_FALSE -> nodes.booleanNode(parser.getBooleanValue());
      case VALUE_STRING -> nodes.textNode(parser.getText());
      default -> nodes.nullNode();
    };
  }

  private static ObjectNode fields(JsonParser parser) throws IOException {
    ObjectNode object = JsonNodeFactory.instance.objectNode();
    for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
      if (parser.nextToken() != JsonToken.VALUE_NULL
          && object.replace(key(name), tree(parser)) != null) {
        throw new BadFileException("has the key %s twice", quote(name));
      }
    }
    return object;
  }
}
