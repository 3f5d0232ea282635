package com.example;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.io.PrintStream;

/** Answers each line of JSON on standard input with one on standard output. */
interface Commands {
    ObjectMapper JSON = new ObjectMapper();

    Object run(String name, JsonNode command) throws Exception;

    /** Ends the process with its input, so that it cannot outlive the test. */
    static void serve(Commands commands) throws Exception {
        PrintStream replies = new PrintStream(System.out, true, UTF_8);
        System.setOut(System.err);
        BufferedReader input = new BufferedReader(new InputStreamReader(System.in, UTF_8));
        try {
            for (String line = input.readLine(); line != null; line = input.readLine()) {
                JsonNode command = JSON.readTree(line);
                replies.println(
                        JSON.writeValueAsString(commands.run(command.get("do").asText(), command)));
            }
        } catch (Exception e) {
            e.printStackTrace();
            System.exit(1);
        }
        System.exit(0);
    }
}
