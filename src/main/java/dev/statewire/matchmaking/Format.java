package dev.statewire.matchmaking;

import java.time.Duration;
import java.time.temporal.ChronoUnit;

/** What a match looks like, and how long its players wait for one. Immutable. */
public final class Format {
    private static final int MAX_PLAYERS = 200;

    private record Tolerance(double atFirst, double perSecond) {}

    private final int teams;
    private final int teamSize;
    private final Tolerance tolerance;
    private final Duration timeLimit;
    private final int fewest;
    private final Duration joinTime;

    private Format(int teams, int teamSize, Tolerance tolerance, Duration timeLimit, int fewest, Duration joinTime) {
        if (teams < 1 || teamSize < 1 || (long) teams * teamSize > MAX_PLAYERS) {
            throw new IllegalArgumentException(
                    "a match has 1 to " + MAX_PLAYERS + " players, not " + teams + " times " + teamSize);
        } else if (fewest < 1 || fewest > teams * teamSize) {
            throw new IllegalArgumentException("a match of " + teams * teamSize + " cannot start with " + fewest);
        } else if (!(tolerance.atFirst() >= 0 && tolerance.perSecond() >= 0)) {
            throw new IllegalArgumentException("a tolerance is not negative");
        } else if (timeLimit.isNegative() || joinTime.compareTo(Duration.ofSeconds(1)) < 0) {
            throw new IllegalArgumentException(
                    "a time limit is not negative, and the time to join is a second at least");
        }
        this.teams = teams;
        this.teamSize = teamSize;
        this.tolerance = tolerance;
        this.timeLimit = bounded(timeLimit);
        this.fewest = fewest;
        this.joinTime = bounded(joinTime);
    }

    private static Duration bounded(Duration length) {
        Duration year = ChronoUnit.YEARS.getDuration();
        return length.compareTo(year) < 0 ? length : year;
    }

    /** So many players, all in team 0. */
    public static Format of(int players) {
        return teams(1, players);
    }

    /** Teams of equal size, numbered from 0. A party stays in one. */
    public static Format teams(int teams, int teamSize) {
        return new Format(
                teams,
                teamSize,
                new Tolerance(100, 20),
                Duration.ofMinutes(2),
                teams * teamSize,
                Duration.ofSeconds(20));
    }

    /** How far ratings may be from that of the party which has waited longest; 100, and 20 more each second, unless set. */
    public Format withTolerance(double atFirst, double morePerSecond) {
        return new Format(teams, teamSize, new Tolerance(atFirst, morePerSecond), timeLimit, fewest, joinTime);
    }

    /** After this wait a player is told that there is no match; two minutes unless set. */
    public Format withTimeLimit(Duration limit) {
        return new Format(teams, teamSize, tolerance, limit, fewest, joinTime);
    }

    /** After this wait a match starts with as few as these, so that the room can add bots. With still fewer they are told. */
    public Format startingShort(Duration after, int fewestPlayers) {
        return new Format(teams, teamSize, tolerance, after, fewestPlayers, joinTime);
    }

    /** How long seats are reserved; 20 seconds unless set. */
    public Format withJoinTime(Duration time) {
        return new Format(teams, teamSize, tolerance, timeLimit, fewest, time);
    }

    public int teams() {
        return teams;
    }

    public int teamSize() {
        return teamSize;
    }

    /** Of a full match. */
    public int players() {
        return teams * teamSize;
    }

    /** Of a match that starts at the time limit. */
    public int fewestPlayers() {
        return fewest;
    }

    public double toleranceAfter(Duration waited) {
        return tolerance.atFirst() + (waited.isZero() ? 0 : tolerance.perSecond() * (waited.toNanos() / 1e9));
    }

    public Duration timeLimit() {
        return timeLimit;
    }

    public Duration joinTime() {
        return joinTime;
    }
}
