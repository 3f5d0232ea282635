package dev.statewire.world;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Arrays;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The draws that the protocol defines, which a client in any language must repeat. */
class RandomStreamTest {
    private static RandomStream giving(long... outputs) {
        return LongStream.of(outputs).iterator()::nextLong;
    }

    @Test
    void aBoundedDrawScalesTheLow32Bits() {
        assertThat(giving(-1).nextInt(1)).isZero();
        assertThat(giving(-1).nextInt(10)).isEqualTo(9);
        assertThat(giving(0x1234_5678_4000_0000L).nextInt(8)).isEqualTo(2);
        assertThatIllegalArgumentException().isThrownBy(() -> giving(1).nextInt(0));
    }

    @Test
    void anOutputThatWouldBiasItIsDrawnAgain() {
        // 2^32 mod 3 is 1. Times 3, the low half of 0 is 0, and that of 0xaaaaaaab is 1.
        assertThat(giving(0, 0xaaaa_aaabL).nextInt(3)).isEqualTo(2);
    }

    @Test
    void aDoubleIsTheTop53Bits() {
        RandomStream stream = giving(0x7ff, 0x800, Long.MIN_VALUE, -1);

        assertThat(Stream.generate(stream::nextDouble).limit(4)).containsExactly(0.0, 0x1p-53, 0.5, Math.nextDown(1.0));
    }

    @Test
    void aShuffleSwapsFromTheEndAndDrawsOneLessThanItsSize() {
        List<String> cards = Arrays.asList("a", "b", "c", "d");

        giving(1, 0x8000_0000L, 1).shuffle(cards);

        assertThat(cards).containsExactly("c", "d", "b", "a");
    }

    @Test
    void aSharedStreamFollowsFromTheSeedAndItsNameAlone() {
        World one = new World(1);
        World other = new World(2);
        other.seed(1);
        long loot = other.random("loot").nextLong();

        assertThat(one.random("dice").nextLong())
                .isEqualTo(other.random("dice").nextLong())
                .isNotEqualTo(loot);
        assertThat(new World(2).random("loot").nextLong()).isNotEqualTo(loot);
        assertThat(one.random(one.spawn()).nextLong())
                .isNotEqualTo(one.random(one.spawn()).nextLong());
    }

    @Test
    void aStreamIsPublishedWhenItIsAskedForAndBeforeAnyDraw() {
        World world = new World(1);
        Entity owner = world.spawn();
        world.random(owner);
        world.random("dice");
        world.secret("deck");

        assertThat(world.with(SharedStream.class))
                .map(holder -> world.get(holder, SharedStream.class).name())
                .containsExactly("", "dice");
        assertThat(world.with(Commitment.class)).hasSize(1);
    }

    @Test
    void revealingOneSecretLeavesAnotherHidden() {
        World world = new World(1);
        world.secret("deck");
        world.secret("dice");

        world.reveal("dice");
        world.reveal("dice");

        assertThat(world.with(Commitment.class))
                .map(holder -> world.get(holder, Commitment.class).verify().isPresent())
                .containsExactly(false, true);
        assertThatThrownBy(() -> world.reveal("coin"))
                .isInstanceOf(NoSuchElementException.class)
                .hasMessage("there is no secret stream coin");
    }

    @Test
    void secretsOweNothingToTheSeedThatClientsCanLearn() {
        assertThat(new World(1).secret("deck").nextLong())
                .isNotEqualTo(new World(1).secret("deck").nextLong());
    }

    @Test
    void aSeedThatIsNotHexadecimalProvesNothing() {
        assertThat(new Commitment("deck", "00", "seed").verify()).isEmpty();
    }

    @Test
    void aStreamThatWasRevealedGoesOnUnderANewCommitment() {
        World world = new World(1);
        RandomStream deck = world.secret("deck");
        world.reveal("deck");
        Entity holder = world.with(Commitment.class).get(0);
        Commitment revealed = world.get(holder, Commitment.class);

        assertThat(deck.nextLong()).isNotEqualTo(revealed.verify().orElseThrow().nextLong());
        assertThat(world.get(holder, Commitment.class).hash()).isNotEqualTo(revealed.hash());
        assertThat(world.get(holder, Commitment.class).seed()).isNull();
    }

    @Test
    void aSecretDrawIsTheStartOfAnHmacOfItsNumber() {
        String hashOfZeros = "66687aadf862bd776c8fc18b8e9f8e20089714856ee233b3902a591d0d5f2925";

        RandomStream stream =
                new Commitment("deck", hashOfZeros, "0".repeat(64)).verify().orElseThrow();

        assertThat(Stream.generate(stream::nextLong).limit(2))
                .containsExactly(0xf375180aba928884L, 0xa4a11ce5fbe8f96bL);
    }
}
