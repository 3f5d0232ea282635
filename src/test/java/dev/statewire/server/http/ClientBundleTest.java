package dev.statewire.server.http;

import static io.restassured.RestAssured.get;
import static io.restassured.RestAssured.given;
import static org.assertj.core.api.Assertions.assertThat;
import static org.hamcrest.Matchers.emptyString;
import static org.hamcrest.Matchers.nullValue;

import io.quarkus.test.junit.QuarkusTest;
import io.restassured.RestAssured;
import io.restassured.config.DecoderConfig;
import io.restassured.path.json.JsonPath;
import io.restassured.response.Response;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

@QuarkusTest
class ClientBundleTest {
    private static final String SCRIPT = "/statewire/statewire.min.js";

    private Response bundle;

    @BeforeEach
    void fetch() {
        bundle = get(SCRIPT);
    }

    @Test
    void itIsOneModuleWithASourceMapThatHoldsItsSources() {
        bundle.then().statusCode(200).contentType("text/javascript").header("Access-Control-Allow-Origin", "*");
        assertThat(bundle.asString())
                .contains(" as connect")
                .doesNotContain("from\"./", "/**")
                .endsWith("//# sourceMappingURL=statewire.min.js.map\n");
        JsonPath map = get(SCRIPT + ".map").jsonPath();
        assertThat(map.getList("sources", String.class))
                .anyMatch(source -> source.endsWith("session/outbox.js"))
                .hasSameSizeAs(map.getList("sourcesContent"));
    }

    @Test
    void aBrowserThatHasItIsSentNothing() {
        bundle.then().header("Cache-Control", "no-cache");
        given().header("If-None-Match", bundle.header("ETag"))
                .get(SCRIPT)
                .then()
                .statusCode(304)
                .body(emptyString());
        given().header("If-None-Match", "W/\"older\"").get(SCRIPT).then().statusCode(200);
    }

    @Test
    void onlyTheUrlThatNamesThisReleaseIsKeptForGood() {
        String release = bundle.asString().split(" ", 4)[2];

        get(SCRIPT + "?v=" + release).then().header("Cache-Control", "public, max-age=31536000, immutable");
        get(SCRIPT + "?v=99.0.0").then().statusCode(200).header("Cache-Control", "no-cache");
    }

    @Test
    void itIsCompressedForThoseWhoTakeThat() {
        bundle.then().header("Content-Encoding", "gzip").header("Vary", "Accept-Encoding");
        Response plain = given().config(RestAssured.config()
                        .decoderConfig(DecoderConfig.decoderConfig().noContentDecoders()))
                .header("Accept-Encoding", "br, gzip;q=0")
                .get(SCRIPT);

        plain.then().header("Content-Encoding", nullValue());
        assertThat(plain.asString()).isEqualTo(bundle.asString());
    }
}
