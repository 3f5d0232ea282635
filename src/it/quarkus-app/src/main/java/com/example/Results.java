package com.example;

import io.quarkus.narayana.jta.QuarkusTransaction;

final class Results {
    private Results() {}

    /** An effect may be handled again after a crash, with the same key. Gives how many games its winner has won. */
    static RaceRoom.Wins store(RaceRoom.Won won, String key) {
        QuarkusTransaction.requiringNew().run(() -> {
            if (Result.findById(key) == null) {
                Result result = new Result();
                result.id = key;
                result.winner = won.winner();
                result.persist();
            }
        });
        return new RaceRoom.Wins(won.winner(), Result.count("winner", won.winner()));
    }
}
