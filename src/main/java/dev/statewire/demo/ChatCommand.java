package dev.statewire.demo;

import dev.statewire.client.Client;
import dev.statewire.demo.Chat.Down;
import dev.statewire.demo.Chat.Join;
import dev.statewire.demo.Chat.People;
import dev.statewire.demo.Chat.Person;
import dev.statewire.demo.Chat.Said;
import dev.statewire.demo.Chat.Say;
import dev.statewire.demo.Chat.Up;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.nio.charset.Charset;
import java.util.concurrent.CompletableFuture;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** The chat in a terminal. */
@Command(name = "chat", description = "Chat in a running demo, a line at a time.", mixinStandardHelpOptions = true)
public final class ChatCommand implements Runnable {
    @Mixin
    ServerOptions server = new ServerOptions();

    @Parameters(paramLabel = "NICKNAME")
    String nickname = "";

    @Override
    public void run() {
        Client<Up, Down> chat = server.client(Chat.ENDPOINT)
                .connectMessage(new Join(nickname))
                .executor(Runnable::run)
                .build();
        chat.on(Said.class, said -> show(said.who() + ": " + said.text()));
        chat.on(
                People.class,
                now -> show(
                        "* here: " + now.people().stream().map(Person::nickname).toList()));
        chat.onState((state, why) ->
                show("* " + state + why.map(reason -> " (" + reason + ")").orElse("")));
        chat.onUndelivered(lost -> show("* " + lost.status() + ": " + lost.message()));
        chat.connect().join();

        BufferedReader keyboard = new BufferedReader(new InputStreamReader(System.in, Charset.defaultCharset()));
        CompletableFuture<Void> typed = CompletableFuture.runAsync(() -> keyboard.lines()
                .forEach(line -> chat.send(new Say(line)).settled().join()));
        CompletableFuture.anyOf(typed, chat.closed()).join();
        chat.close();
        chat.closed().join();
    }

    /** Others' text must not drive this terminal. */
    private static void show(String line) {
        System.out.println(line.replaceAll("\\p{Cc}", "?"));
    }
}
