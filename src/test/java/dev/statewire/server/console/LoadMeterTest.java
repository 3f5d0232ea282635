package dev.statewire.server.console;

import static dev.statewire.Game.GAME;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.statewire.Game;
import dev.statewire.Game.Down;
import dev.statewire.Game.Text;
import dev.statewire.Game.Up;
import dev.statewire.client.Client;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.endpoint.NoMessages;
import dev.statewire.room.Limits;
import dev.statewire.room.RoomServer;
import dev.statewire.room.RoomType;
import dev.statewire.testkit.Simulation;
import org.junit.jupiter.api.Test;

class LoadMeterTest {
    private final Simulation sim = new Simulation(1);
    private final RoomServer server = sim.savingServer(
            RoomType.of(GAME, room -> room.on(Text.class, (from, text) -> from.send(Game.ofSize(3_000)))),
            RoomType.of(Endpoint.of("empty", NoMessages.class, NoMessages.class), room -> {}));
    private final LoadMeter meter = new LoadMeter(server, sim.loop()::nowNs);

    private void pass(int readings, int secondsEach) {
        for (int i = 0; i < readings; i++) {
            sim.run(ofSeconds(secondsEach));
            meter.read();
        }
    }

    @Test
    void trafficIsGivenForASecondHoweverLateAReadingComes() {
        Client<Up, Down> ann = sim.connect(sim.client(GAME).room("r"));
        pass(1, 1);
        ann.send(Game.ofSize(1_000));
        pass(1, 2);

        Load load = meter.load();
        assertThat(load.endpoints())
                .extracting(Load.OfEndpoint::name, Load.OfEndpoint::rooms, Load.OfEndpoint::members)
                .containsExactly(tuple("empty", 0L, 0L), tuple("game", 1L, 1L));
        Load.Traffic traffic = load.endpoints().get(1).perSecond();
        assertThat(traffic.bytesIn()).isBetween(500.0, 550.0);
        assertThat(traffic.bytesOut()).isBetween(1_500.0, 1_550.0);
        assertThat(load.history()).extracting(Load.Sample::ageMs).containsExactly(2_000L, 0L);
        assertThat(load.history().get(1))
                .returns(traffic, Load.Sample::perSecond)
                .returns(1, Load.Sample::connections);
        assertThat(load.limits())
                .contains(
                        new Load.Usage("room-memory", server.roomMemoryBytes(), Limits.DEFAULT.roomMemoryBytes(), 0L));
    }

    @Test
    void aTimeIsOfTheLastMinuteAndIsMissingIfNothingWasTimed() {
        assertThat(meter.load())
                .returns(null, Load::commitMs)
                .matches(load -> load.history().isEmpty());
        sim.connect(sim.client(GAME).room("r"));

        pass(30, 1);
        assertThat(meter.load().commitMs()).isNotNull();
        assertThat(meter.load().tickMs()).isNull();

        pass(60, 1);
        assertThat(meter.load().commitMs()).isNull();
        assertThat(meter.load().history()).hasSize(61);
    }
}
