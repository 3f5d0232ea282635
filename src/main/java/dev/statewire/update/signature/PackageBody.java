package dev.statewire.update.signature;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import dev.statewire.internal.Text;
import dev.statewire.update.Outcome;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;

/** The two fields of a package. Parsed only after the signature has verified. */
public record PackageBody(String product, String version) {
    static final int MAX_NESTING = 64;
    static final int MAX_PRODUCT_CHARS = 256;

    private static final JsonFactory JSON = JsonFactory.builder()
            .streamReadConstraints(
                    StreamReadConstraints.builder().maxNestingDepth(MAX_NESTING).build())
            .build();

    public static PackageBody parse(byte[] body) throws InvalidPackage {
        Map<String, String> fields;
        try (JsonParser json = JSON.createParser(Text.decodeExactly(body))) {
            fields = readFields(json);
        } catch (JsonProcessingException e) {
            throw notAPackage("it is not valid JSON: " + Text.printable(e.getOriginalMessage()));
        } catch (IOException notUnicode) {
            throw notAPackage(String.valueOf(notUnicode.getMessage()));
        }
        String product = required(fields, "product");
        String version = required(fields, "version");
        if (product.length() > MAX_PRODUCT_CHARS) {
            throw notAPackage("its product is longer than " + MAX_PRODUCT_CHARS + " characters");
        }
        if (!Version.isValid(version)) {
            throw notAPackage("its version " + Text.quoted(version) + " cannot be ordered: " + Version.RULE);
        } else if (Version.isAmbiguousTime(version)) {
            throw notAPackage("its version " + Text.quoted(version)
                    + " cannot be ordered: write a time with 24 hours, and with Z or an offset such as +01:00");
        }
        return new PackageBody(product, version);
    }

    private static Map<String, String> readFields(JsonParser json) throws IOException, InvalidPackage {
        if (json.nextToken() != JsonToken.START_OBJECT) {
            throw notAPackage("it is not a JSON object");
        }
        Map<String, String> fields = new HashMap<>();
        while (json.nextToken() == JsonToken.FIELD_NAME) {
            String name = json.currentName();
            JsonToken value = json.nextToken();
            if (!name.equals("product") && !name.equals("version")) {
                json.skipChildren();
            } else if (value != JsonToken.VALUE_STRING && !value.isNumeric()) {
                throw notAPackage("its " + name + " is not text");
            } else if (fields.put(name, json.getText().strip()) != null) { // The text keeps 1.10 apart from 1.1.
                throw notAPackage("it gives its " + name + " twice");
            }
        }
        if (json.nextToken() != null) {
            throw notAPackage("more follows the JSON object");
        }
        return fields;
    }

    private static String required(Map<String, String> fields, String name) throws InvalidPackage {
        String value = fields.getOrDefault(name, "");
        if (value.isEmpty()) {
            throw notAPackage("it has no " + name);
        }
        return value;
    }

    private static InvalidPackage notAPackage(String why) {
        return new InvalidPackage(Outcome.Reason.NOT_A_PACKAGE, "the signed body is no package: " + why);
    }
}
