package dev.statewire.world.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.statewire.world.Audience;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class TransactionsTest {
    private final Store store = new Store(Schema.of(List.of()), true, () -> {});
    private final Transactions transactions = store.transactions;

    private Row put(long id) {
        Row row = new Row(id, Row.NO_CELLS, Audience.EVERYONE);
        store.put(id, row);
        return row;
    }

    private void undone(Runnable changes) {
        assertThatIllegalStateException()
                .isThrownBy(() -> transactions.run(() -> {
                    changes.run();
                    throw new IllegalStateException();
                }));
    }

    @Test
    void aRowGoesBackToHowItWasBeforeItsFirstChange() {
        Row first = put(1);

        undone(() -> {
            put(1);
            put(2);
            undone(() -> put(1));
            transactions.run(() -> put(2));
            store.put(1, null);
        });

        assertThat(store.rows()).singleElement().isSameAs(first);
    }

    @Test
    void aRowThatIsKeptOutlastsEveryLevelAsItWasMade() {
        List<Row> kept = new ArrayList<>();

        undone(() -> undone(() -> {
            kept.add(put(1));
            transactions.keep(kept.get(0));
            put(1);
            put(2);
        }));

        assertThat(store.rows()).singleElement().isSameAs(kept.get(0));
    }

    @Test
    void aTaskRunsAtTheEndOfEachOneThatWasOpenAndOfNoOther() {
        List<Integer> rowsAtEachRun = new ArrayList<>();
        Runnable task = () -> rowsAtEachRun.add(store.rows().size());
        transactions.onEnd(task);
        transactions.run(() -> {
            transactions.onEnd(task);
            put(9);
        });

        undone(() -> {
            put(1);
            undone(() -> {
                put(2);
                transactions.onEnd(task);
            });
            undone(() -> put(3));
        });

        assertThat(rowsAtEachRun).containsExactly(1, 2, 1);
    }
}
