import random
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest
from harness import WAVEFORM, Proxy, RunningServer, pulses, wait_until

import rsfr
from rsfr import _clock, _connection


def covered(subscription):
    """Reads a run to its end, and returns each CPI with its report or gap."""
    cpis = []
    for message in subscription:
        if isinstance(message, rsfr.DetectionReport):
            cpis.append((message.cpi, message))
        elif isinstance(message, rsfr.Gap):
            cpis += [(message.first_cpi + n, message) for n in range(message.count)]
        elif message.is_final:
            break
    return cpis


@pytest.mark.parametrize("seed", range(3))
def test_connections_cut_at_any_byte_lose_and_repeat_nothing(server, name, seed):
    dice = random.Random(seed)
    samples, carriers = pulses(40)
    rejected = []
    with Proxy(server.port) as feeding, Proxy(server.port) as reading:
        feeding.cut_after = lambda up: dice.randrange(10_000, 40_000) if up else 10**9
        reading.cut_after = lambda up: 10**9 if up else dice.randrange(300, 1500)
        with ThreadPoolExecutor(1) as reader:
            with rsfr.Subscription(name, rsfr.Server(port=reading.port)) as subscription:
                seen = reader.submit(covered, subscription)
                address = rsfr.Server(port=feeding.port)
                with rsfr.Feed(name, WAVEFORM, address, on_rejected=rejected.append) as feed:
                    for at in range(0, len(carriers), 48):
                        feed.send(samples[at : at + 48], carriers[at : at + 48])
                cpis = seen.result()

    assert feeding.connections > 3 and reading.connections > 2
    assert [number for number, _ in cpis] == list(range(40))
    used = sum(report.pulses_used for _, report in cpis)
    assert used + sum(each.count for each in rejected) >= len(carriers)
    for number, report in cpis:
        named = [each for each in rejected if each.first_pulse < 64 * (number + 1)]
        assert report.pulses_used == 64 or any(
            each.first_pulse + each.count > 64 * number for each in named
        )


def test_a_run_outlives_a_server_that_is_killed(server, name, tmp_path):
    with RunningServer(tmp_path) as doomed, Proxy(doomed.port) as proxy:
        address = rsfr.Server(port=proxy.port)
        with rsfr.Subscription(name, address) as subscription:
            with rsfr.Feed(name, WAVEFORM, address) as feed:
                feed.send(*pulses(3))
                before = [subscription.receive().cpi for _ in range(3)]
                doomed.kill()
                proxy.target_port = server.port
                feed.send(*pulses(3))
            after = covered(subscription)

    assert before + [number for number, _ in after] == list(range(6))
    assert [report.pulses_used for _, report in after] == [64, 64, 64]


def test_a_feed_that_cannot_reconnect_names_the_pulses_in_doubt(server, name):
    with Proxy(server.port) as proxy:
        feed = rsfr.Feed(name, WAVEFORM, rsfr.Server(port=proxy.port, retry_s=0.5))
        proxy.cut_after = lambda upstream: 0
        proxy.stalled.add(1)
        feed.send(*pulses(2))
        proxy.cut()

        with pytest.raises(ConnectionError, match="pulses 0 to 127 were not confirmed"):
            feed.end()

    # Without back-off, half a second would hold hundreds of attempts.
    assert 2 <= proxy.connections <= 8


def test_a_feed_gives_up_on_a_server_that_accepts_it_and_refuses_its_batch(name, tmp_path):
    with RunningServer(tmp_path, "--memory-mib=5") as small, Proxy(small.port) as proxy:
        feed = rsfr.Feed(name, WAVEFORM, rsfr.Server(port=proxy.port, retry_s=0.5))

        with pytest.raises(ConnectionError, match="bytes of memory.* were not confirmed"):
            feed.send(*pulses(1000))
            feed.end()

    assert 2 <= proxy.connections <= 8


def test_the_retry_time_starts_afresh_with_each_lost_connection(server, name):
    with Proxy(server.port) as proxy:
        with rsfr.Subscription(name, rsfr.Server(port=proxy.port, retry_s=0.3)) as subscription:
            # The delays add up to at least 0.775 s.
            for connections in range(1, 6):
                proxy.cut()
                while proxy.connections == connections:
                    assert subscription.receive(0.01) is None
            with rsfr.Feed(name, WAVEFORM, server) as feed:
                feed.send(*pulses(1))

            assert [report.cpi for report in subscription.reports()] == [0]


def test_an_idle_feed_sends_heartbeats(server, name, monkeypatch):
    monkeypatch.setattr(_connection, "HEARTBEAT_S", 0.05)
    with Proxy(server.port) as proxy:
        with rsfr.Feed(name, WAVEFORM, rsfr.Server(port=proxy.port)) as feed:
            wait_until(lambda: proxy.sent.endswith(b"\x02\x2a\x00" * 3))
            feed.send(*pulses(1))

            assert feed.end().cpis_reported == 1
    assert proxy.connections == 1


def test_silence_counts_as_a_lost_connection(server, name, monkeypatch):
    with Proxy(server.port) as proxy:
        with rsfr.Subscription(name, rsfr.Server(port=proxy.port)) as subscription:
            proxy.stalled.add(1)
            with rsfr.Feed(name, WAVEFORM, server) as feed:
                feed.send(*pulses(2))
            monkeypatch.setattr(_connection, "SILENCE_S", 1.0)

            assert [report.cpi for report in subscription.reports()] == [0, 1]


def test_a_stall_of_this_process_is_neither_silence_nor_time_spent_retrying(
    server, name, monkeypatch
):
    stalled_s = 0
    monkeypatch.setattr(
        _clock, "time", SimpleNamespace(monotonic=lambda: time.monotonic() + stalled_s)
    )
    with Proxy(server.port) as proxy:
        with rsfr.Subscription(name, rsfr.Server(port=proxy.port)) as subscription:
            stalled_s += 3600
            assert subscription.receive(2 * _clock.TICK_S) is None
            assert proxy.connections == 1

            proxy.cut_after = lambda upstream: 0
            proxy.cut()
            while proxy.connections < 4:
                stalled_s += 3600 * (proxy.connections == 2)
                assert subscription.receive(0.2 if proxy.connections == 2 else 0.01) is None


def test_another_thread_may_close_a_subscription(server, name):
    with rsfr.Subscription(name, server) as subscription:
        threading.Timer(0.1, subscription.close).start()

        assert list(subscription) == []


def test_a_first_connection_is_not_retried(server):
    with Proxy(server.port) as proxy:
        proxy.cut_after = lambda upstream: 0

        with pytest.raises(ConnectionError, match="check the port"):
            rsfr.Subscription("", rsfr.Server(port=proxy.port))

    assert proxy.connections == 1
