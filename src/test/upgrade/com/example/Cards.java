package com.example;

import com.example.Protocol.Card;
import dev.statewire.world.Audience;
import dev.statewire.world.Entity;
import dev.statewire.world.World;
import java.util.List;
import java.util.Map;

/** Entities for each kind of audience, with a component that stays on the server. */
record Cards(World world) implements Topic {
    record Worth(String card, int points) {}

    @Override
    public void grow(int round) {
        deal("everyone " + round, Audience.EVERYONE, Audience.EVERYONE);
        deal("nobody " + round, Audience.NOBODY, Audience.EVERYONE);
        deal("all but the witness " + round, Audience.EVERYONE.with("witness", false), Audience.EVERYONE);
        deal("entity for js " + round, Audience.only("js"), Audience.EVERYONE);
        deal("component for jvm " + round, Audience.EVERYONE, Audience.only("jvm"));
    }

    private void deal(String label, Audience ofEntity, Audience ofCard) {
        Entity entity = world.spawn(ofEntity, new Worth(label, world.random().nextInt(1000)));
        world.set(entity, new Card(label), ofCard);
    }

    @Override
    public Map<String, String> describe() {
        List<Entity> cards = world.with(Card.class);
        return Map.of(
                "cards",
                        ""
                                + cards.stream()
                                        .map(card -> world.get(card, Card.class))
                                        .toList(),
                "server-only",
                        ""
                                + cards.stream()
                                        .map(card -> world.get(card, Worth.class))
                                        .toList(),
                "audiences", "" + cards.stream().map(world::audience).toList());
    }
}
