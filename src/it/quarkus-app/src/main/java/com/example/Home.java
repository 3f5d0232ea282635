package com.example;

import io.quarkus.runtime.Quarkus;
import io.quarkus.runtime.annotations.QuarkusMain;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;

/** The application's own main, and its own {@code GET /}. */
@QuarkusMain
@Path("/")
public class Home {
    public static void main(String... args) {
        System.out.println("Tally starts");
        Quarkus.run(args);
    }

    @GET
    public String greeting() {
        return "Welcome to Tally";
    }
}
