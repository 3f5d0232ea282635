package com.example;

import io.quarkus.hibernate.orm.panache.PanacheEntityBase;
import io.quarkus.narayana.jta.QuarkusTransaction;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;

/** A race that was won. Its id is the effect's key, so one that is handled again after a crash adds no row. */
@Entity
public class Result extends PanacheEntityBase {
    @Id
    public String id;

    public String winner;
    public String name;

    static Race.Wins store(Race.Won won, String key) {
        Result result = new Result();
        result.id = key;
        result.winner = won.winner();
        result.name = won.name();
        QuarkusTransaction.requiringNew().run(() -> getEntityManager().merge(result));
        return new Race.Wins(won.winner(), count("winner", won.winner()));
    }
}
