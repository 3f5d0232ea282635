package dev.statewire.graph;

import static org.assertj.core.api.Assertions.assertThat;

import dev.statewire.data.FormerNames;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Which classes a declared one makes known, so that their former names count. */
class TypesTest {
    @FormerNames("old.Rock")
    record Gem() implements Loot {}

    sealed interface Loot {}

    record InList(List<Gem> gems) {}

    record InWildcard(Map<String, ? extends Gem> gems) {}

    record InArray(Gem[][] gems) {}

    record InGenericArray(List<Gem>[] gems) {}

    record InSealed(Loot loot) {}

    static class Chest {
        Gem gem;
    }

    static final class InSuperclass extends Chest {}

    static final class InTransient {
        transient Gem gem;
    }

    static final class InStatic {
        static Gem gem;
    }

    private static Class<?> rockAfterDeclaring(Class<?> holder) {
        Types types = new Types();
        types.declare(holder);
        return types.resolve(new Shape(Shape.Kind.RECORD, "old.Rock", 0, List.of()), Object.class);
    }

    @ParameterizedTest
    @ValueSource(
            classes = {
                InList.class,
                InWildcard.class,
                InArray.class,
                InGenericArray.class,
                InSealed.class,
                InSuperclass.class
            })
    void aClassThatAStoredFieldNamesIsKnown(Class<?> holder) {
        assertThat(rockAfterDeclaring(holder)).isEqualTo(Gem.class);
    }

    @ParameterizedTest
    @ValueSource(classes = {InTransient.class, InStatic.class})
    void noOtherIs(Class<?> holder) {
        assertThat(rockAfterDeclaring(holder)).isNull();
    }
}
