package dev.statewire.update;

import dev.statewire.internal.Text;
import dev.statewire.update.Outcome.Reason;
import dev.statewire.update.signature.BodyDigest;
import dev.statewire.update.signature.InvalidPackage;
import dev.statewire.update.signature.PackageBody;
import dev.statewire.update.signature.SignatureHeader;
import dev.statewire.update.signature.Version;
import java.util.Base64;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** Decides what a package does to the state. Plain library code: it knows an {@link App} and a {@link Verifier}. */
public final class Updater {
    private final App app;
    private final Verifier verifier;

    /** Null accepts any product. */
    private final @Nullable String product;

    private final boolean allowDowngrade;

    /** Accepts newer versions of any product. */
    public Updater(App app, Verifier verifier) {
        this(app, verifier, null, false);
    }

    private Updater(App app, Verifier verifier, @Nullable String product, boolean allowDowngrade) {
        this.app = app;
        this.verifier = verifier;
        this.product = product;
        this.allowDowngrade = allowDowngrade;
    }

    /** A copy that counts the packages of other products as invalid. */
    public Updater forProduct(String product) {
        return new Updater(app, verifier, product, allowDowngrade);
    }

    /** A copy that accepts older versions too, or does not. */
    public Updater allowingDowngrade(boolean allowed) {
        return new Updater(app, verifier, product, allowed);
    }

    /** Asks the feed once, and applies its answer. Blocks while the client does, but never inside {@code mapInfo}. */
    public Outcome process() {
        RemoteClient client = app.client();
        try {
            Optional<FetchedPackage> fetched = client.fetch();
            if (fetched.isEmpty()) {
                return new Outcome.NothingNew();
            }
            Outcome outcome = apply(inspect(fetched.get()));
            client.markValid();
            return outcome;
        } catch (FeedException e) {
            return new Outcome.Failed(e.fault(), String.valueOf(e.getMessage()));
        } catch (InvalidPackage e) {
            app.mapInfo(Info::withOneMoreInvalid);
            return e.outcome();
        }
    }

    private Release inspect(FetchedPackage fetched) throws InvalidPackage {
        byte[] body = fetched.body();
        for (byte[] signature : SignatureHeader.parse(fetched.signatureHeaders())) {
            Optional<String> key = verifier.verify(body, signature);
            if (key.isPresent()) {
                return read(body, signature, key.get());
            }
        }
        throw new InvalidPackage(
                Reason.WRONG_SIGNATURE, "no trusted key made this signature over these " + BodyDigest.of(body));
    }

    private Release read(byte[] body, byte[] signature, String key) throws InvalidPackage {
        PackageBody parsed = PackageBody.parse(body);
        if (product != null && !product.equals(parsed.product())) {
            throw new InvalidPackage(
                    Reason.WRONG_PRODUCT,
                    "the package is for product " + Text.quoted(parsed.product()) + ", not " + Text.quoted(product));
        }
        Base64.Encoder base64 = Base64.getEncoder();
        return new Release(
                parsed.product(), parsed.version(), base64.encodeToString(body), base64.encodeToString(signature), key);
    }

    private Outcome apply(Release release) {
        AtomicReference<Outcome> outcome = new AtomicReference<>();
        app.mapInfo(info -> {
            outcome.set(judge(release, info.currentVersion()));
            return outcome.get() instanceof Outcome.Accepted ? info.withVersion(release.version()) : info;
        });
        return Objects.requireNonNull(outcome.get(), "mapInfo did not call its closure");
    }

    private Outcome judge(Release release, String current) {
        // Anyone may put any text in the state; what cannot be ordered holds no release back.
        int order = Version.isValid(current) ? Version.compare(release.version(), current) : 1;
        if (order == 0) {
            return new Outcome.Current(release);
        }
        return order > 0 || allowDowngrade ? new Outcome.Accepted(release) : new Outcome.Older(release, current);
    }
}
