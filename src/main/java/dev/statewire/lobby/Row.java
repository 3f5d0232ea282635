package dev.statewire.lobby;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.IntNode;
import com.fasterxml.jackson.databind.node.LongNode;
import com.fasterxml.jackson.databind.node.NullNode;
import java.util.List;

/** A listing as queries read it. */
record Row(Listing<JsonNode> listing) {
    static final List<String> OWN_FIELDS = List.of("players", "seats", "free", "open", "created");

    JsonNode field(String name) {
        JsonNode ofCard = listing.card().get(name);
        return ofCard != null
                ? ofCard
                : switch (name) {
                    case "players" -> IntNode.valueOf(listing.players());
                    case "seats" -> IntNode.valueOf(listing.seats());
                    case "free" -> IntNode.valueOf(listing.free());
                    case "open" -> BooleanNode.valueOf(listing.open());
                    case "created" -> LongNode.valueOf(listing.created());
                    default -> NullNode.getInstance();
                };
    }

    /** Values of one kind lie together. Text goes by its letters first, and then by their case. */
    static int compare(JsonNode one, JsonNode other) {
        if (one.getNodeType() != other.getNodeType()) {
            return one.getNodeType().compareTo(other.getNodeType());
        } else if (one.isNumber()) {
            int roughly = Double.compare(one.doubleValue() + 0.0, other.doubleValue() + 0.0);
            return roughly != 0 ? roughly : Long.compare(one.longValue(), other.longValue());
        }
        String first = one.isValueNode() ? one.asText() : one.toString();
        String second = other.isValueNode() ? other.asText() : other.toString();
        int byLetters = first.compareToIgnoreCase(second);
        return byLetters != 0 ? byLetters : first.compareTo(second);
    }
}
