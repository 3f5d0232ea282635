package dev.statewire;

import dev.statewire.demo.ChatCommand;
import dev.statewire.demo.LoadCommand;
import dev.statewire.demo.PingCommand;
import dev.statewire.internal.Causes;
import dev.statewire.internal.Text;
import dev.statewire.server.BackupCommand;
import dev.statewire.server.TokenCommand;
import dev.statewire.settings.Settings.Mode;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;

/** The command line. It is read before Quarkus starts, since the command decides which ports are opened. */
final class Commands {
    private static final int USAGE_ERROR = 2;
    private static final String LOOPBACK = "127.0.0.1";

    private Commands() {}

    /** Starts the chosen command; or answers a request for help; or exits, naming a wrong argument. */
    static void choose(String[] args, Consumer<Mode> start) {
        // Loading the parser takes a tenth of a second, which the two usual starts can do without.
        if (args.length == 0 || List.of(args).equals(List.of("serve"))) {
            start.accept(args.length == 0 ? Mode.RUN : Mode.SERVE);
        } else {
            parse(args, start);
        }
    }

    private static void parse(String[] args, Consumer<Mode> start) {
        CommandSpec root = command(
                        "Follows a feed of signed releases and serves live state. With no command, checks itself"
                                + " against a mock feed and exits.")
                .name("statewire")
                .addSubcommand("serve", command("Run the service."))
                .addSubcommand("demo", command("Check itself, then serve on loopback with the mock as feed."))
                .addSubcommand("ping", CommandSpec.forAnnotatedObject(new PingCommand()))
                .addSubcommand("load", CommandSpec.forAnnotatedObject(new LoadCommand()))
                .addSubcommand("token", CommandSpec.forAnnotatedObject(new TokenCommand()))
                .addSubcommand("backup", CommandSpec.forAnnotatedObject(new BackupCommand()))
                .addSubcommand("chat", CommandSpec.forAnnotatedObject(new ChatCommand()));
        root.usageMessage()
                .footer("%nSettings are environment variables (STATEWIRE_FEED_URL), or properties before -jar"
                        + " (-Dstatewire.feed.url): see docs/configuration.md.");
        ParseResult parsed;
        try {
            parsed = new CommandLine(root).setExpandAtFiles(false).parseArgs(args);
        } catch (ParameterException e) {
            System.err.println("statewire: " + Text.printable(e.getMessage()) + "; try serve, demo or --help");
            System.exit(USAGE_ERROR);
            return;
        }
        if (CommandLine.printHelpIfRequested(parsed)) {
            return;
        } else if (!parsed.hasSubcommand()) {
            start.accept(Mode.RUN);
            return;
        }
        CommandSpec chosen = parsed.subcommand().commandSpec();
        if (chosen.userObject() instanceof Runnable tool) {
            runWithoutServer(tool);
        } else {
            start.accept(Mode.valueOf(chosen.name().toUpperCase(Locale.ROOT)));
        }
    }

    private static void runWithoutServer(Runnable tool) {
        try {
            tool.run();
        } catch (RuntimeException e) {
            System.err.println("statewire: " + Causes.describe(e));
            System.exit(1);
        }
        System.exit(0);
    }

    private static CommandSpec command(String description) {
        CommandSpec spec = CommandSpec.create().mixinStandardHelpOptions(true).versionProvider(() ->
                new String[] {"Statewire " + Main.class.getPackage().getImplementationVersion()});
        spec.usageMessage().description(description);
        return spec;
    }

    /** Sets what the command implies. */
    static void configure(Mode mode) {
        System.setProperty("statewire.mode", mode.name().toLowerCase(Locale.ROOT));
        if (mode == Mode.RUN) {
            // Whatever the environment says: the check must work beside a running server.
            Map.of(
                            "quarkus.http.host",
                            LOOPBACK,
                            "quarkus.http.port",
                            "0",
                            "quarkus.management.host",
                            LOOPBACK,
                            "quarkus.management.port",
                            "0")
                    .forEach(System::setProperty);
            setUnlessGiven("quarkus.log.level", "ERROR");
        } else if (mode == Mode.DEMO) {
            setUnlessGiven("statewire.shared.enabled", "true");
            setUnlessGiven("statewire.auth.guests", "true");
            setUnlessGiven("statewire.udp.port", "5001");
            setUnlessGiven("statewire.udp.raw.echo.port", "5000");
            setUnlessGiven("statewire.udp.raw.echo.protocol-id", "7");
            setUnlessGiven("statewire.udp.raw.echo.unsecure", "true");
            setUnlessGiven("quarkus.http.host", LOOPBACK);
            setUnlessGiven("quarkus.management.host", LOOPBACK);
        }
    }

    private static void setUnlessGiven(String name, String value) {
        if (System.getProperty(name) == null
                && System.getenv(name.replaceAll("[.-]", "_").toUpperCase(Locale.ROOT)) == null) {
            System.setProperty(name, value);
        }
    }
}
