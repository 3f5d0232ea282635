package dev.statewire.settings;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.statewire.internal.Text;
import io.smallrye.common.classloader.ClassPathUtils;
import io.smallrye.config.AbstractLocationConfigSourceFactory;
import io.smallrye.config.EnvConfigSource;
import io.smallrye.config.PropertiesConfigSource;
import io.smallrye.config.SmallRyeConfigBuilder;
import io.smallrye.config.SmallRyeConfigBuilderCustomizer;
import io.smallrye.config.common.utils.ConfigSourceUtil;
import java.io.IOException;
import java.io.InputStream;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.eclipse.microprofile.config.spi.ConfigSource;

/**
 * Reads files of settings as people save them. Quarkus takes each for UTF-8 with no byte-order mark, and so loses a first
 * line, or all. This adds such a file again, decoded, at the same rank. It is found as a service, at build time too.
 */
public final class SettingsFiles implements SmallRyeConfigBuilderCustomizer {
    private static final int SYSTEM_PROPERTY_RANK = 400;
    private static final int DOT_ENV_RANK = 295;
    private static final int CONFIG_FOLDER_RANK = 260;
    private static final int CLASS_PATH_RANK = 250;

    /** The start of a setting's name, in any case. */
    private static final Pattern SETTING =
            Pattern.compile("(?i)(?:%[^.]+\\.)?(statewire[._]|quarkus[._]|mp[._]jwt[._]).*");

    /** Quarkus drops the character after it, which can be the # of a comment. */
    private static final Pattern LONE_CR = Pattern.compile("(?<!\\n)\\r[^\\r\\n]");

    /** The mark of a file that was joined on, and the blanks of a pasted line. */
    private static final Pattern BEFORE_NAME = Pattern.compile("(?m)^(?:[ \\t]*[\\uFEFF\\u200B\\h&&[^ \\t]])+");

    @Override
    public void configBuilder(SmallRyeConfigBuilder builder) {
        Path here = Path.of(System.getProperty("user.dir"));
        ClassLoader classes = builder.getClassLoader();
        Loader properties = new Loader("properties");
        builder.withSources(new EnvConfigSource(variablesAmong(System.getProperties()), SYSTEM_PROPERTY_RANK))
                .withSources(new Loader("").load(here.resolve(".env"), DOT_ENV_RANK))
                .withSources(properties.load(here.resolve("config/application.properties"), CONFIG_FOLDER_RANK))
                .withSources(properties.load(URI.create("application.properties"), CLASS_PATH_RANK, classes))
                .withSources(properties) // For quarkus.config.locations.
                .withInterceptors(new SettingValues(), new NumberedKeys());
    }

    /** {@code -DSTATEWIRE_AUTH_MODE} counts as that variable. It cannot be refused, since a file may refer to it. */
    static Map<String, String> variablesAmong(Properties system) {
        Map<String, String> variables = new HashMap<>();
        for (String name : system.stringPropertyNames()) {
            if (name.matches("(?i)(statewire|quarkus|mp_jwt)_\\w+")) {
                variables.put(name, system.getProperty(name, ""));
            } else {
                requireUsualSpelling(name, "");
            }
        }
        return variables;
    }

    /** Quarkus would pass over {@code Statewire.auth.mode}, and over a variable's name, in silence. */
    private static void requireUsualSpelling(String name, String text) {
        Matcher setting = SETTING.matcher(name);
        boolean usual = !setting.matches()
                || (setting.group(1).matches("[a-z.]+")
                        && (!setting.group(1).startsWith("mp")
                                || name.substring(setting.end(1)).matches("[a-z.\\[\\]0-9-]*")));
        if (!usual && !text.contains("${" + name)) {
            throw new SettingException(
                    Text.printable(name),
                    "outside the environment, a setting's name is in lower case, with dots and no blanks");
        }
    }

    /** Finds a file as Quarkus does, with those of the active profiles. */
    private static final class Loader extends AbstractLocationConfigSourceFactory {
        /** Empty for {@code .env}, whose names are those of variables. */
        private final String extension;

        Loader(String extension) {
            this.extension = extension;
        }

        List<ConfigSource> load(Path file, int rank) {
            return Files.isRegularFile(file) ? tryFileSystem(file.toUri(), rank) : List.of();
        }

        List<ConfigSource> load(URI resource, int rank, ClassLoader classes) {
            return tryClassPath(resource, rank, classes);
        }

        @Override
        protected boolean failOnMissingFile() {
            return false; // Quarkus says so itself.
        }

        @Override
        protected String[] getFileExtensions() {
            return new String[] {extension};
        }

        @Override
        protected ConfigSource loadConfigSource(URL file, int rank) throws IOException {
            byte[] bytes = ClassPathUtils.readStream(file, Loader::readAll);
            String decoded = BEFORE_NAME.matcher(Text.decode(bytes)).replaceAll("");
            requireOneKindOfText(file, new String(bytes, ISO_8859_1), decoded);
            String text = extension.isEmpty() ? DotEnv.plain(decoded, System.getenv()::containsKey) : decoded;
            Properties all = new Properties();
            all.load(new StringReader(text));
            Map<String, String> misread =
                    text.equals(new String(bytes, UTF_8)) ? Map.of() : ConfigSourceUtil.propertiesToMap(all);
            if (extension.isEmpty()) {
                return new EnvConfigSource(misread, rank);
            }
            all.stringPropertyNames().forEach(name -> requireUsualSpelling(name, text));
            return new PropertiesConfigSource(misread, file + ", decoded", rank);
        }

        /** @param raw a character for each byte, so that a name shows in it unless it is in UTF-16 */
        private static void requireOneKindOfText(URL file, String raw, String text) {
            if (text.indexOf(0) >= 0
                    || (raw.indexOf(0) >= 0 && SETTING.matcher(raw).find())) {
                throw new SettingException(
                        file.getPath(),
                        "has NUL bytes, or mixes UTF-16 with another encoding as >> on Windows can; save it as UTF-8");
            } else if (LONE_CR.matcher(text).find()) {
                throw new SettingException(file.getPath(), "has a line that ends in CR alone; save it with LF or CRLF");
            }
        }

        private static byte[] readAll(InputStream file) {
            try {
                return file.readAllBytes();
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
    }
}
