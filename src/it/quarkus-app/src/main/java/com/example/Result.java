package com.example;

import io.quarkus.hibernate.orm.panache.PanacheEntityBase;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;

/** A game that was won. Its id is the effect's key, so the database takes each once. */
@Entity
public class Result extends PanacheEntityBase {
    @Id
    public String id;

    public String winner;
}
