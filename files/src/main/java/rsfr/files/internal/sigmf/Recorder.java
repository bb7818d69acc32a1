package rsfr.files.internal.sigmf;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import rsfr.proto.internal.Batches;
import rsfr.v1.FeedEnded;
import rsfr.v1.FeedTapped;
import rsfr.v1.PulseBatch;
import rsfr.v1.PulsesLost;
import rsfr.v1.ServerMessage;
import rsfr.v1.Waveform;

/** Records one run of a feed from the messages of a tap. The files appear with the first pulse. */
public final class Recorder implements Closeable {
  private final Path name;
  private final double seconds;
  private final Consumer<String> notes;
  private FeedTapped feed = FeedTapped.getDefaultInstance();
  private @Nullable SigmfWriter writer;
  private long firstPulse;
  private long nextPulse;
  private long stopPulse;
  private long pulsesWritten;
  private boolean done;

  /**
   * Checks that the recording can be made.
   *
   * @param seconds how much signal to record, rounded up to the end of a CPI
   */
  public Recorder(Path name, double seconds, Consumer<String> notes) throws IOException {
    SigmfWriter.requireCreatable(name);
    SigmfWriter.warmUp();
    this.name = name;
    this.seconds = seconds;
    this.notes = notes;
  }

  public void accept(ServerMessage message) throws IOException {
    switch (message.getKindCase()) {
      case FEED_TAPPED -> connected(message.getFeedTapped());
      case BATCH -> write(message.getBatch());
      case PULSES_LOST -> lost(message.getPulsesLost());
      case FEED_ENDED -> ended(message.getFeedEnded());
      default -> {}
    }
  }

  /** Returns whether the recording is complete, and takes no more messages. */
  public boolean isDone() {
    return done;
  }

  @Override
  public void close() throws IOException {
    if (writer != null) {
      writer.close();
      notes.accept(
          "wrote %s: %d pulses, and %d lost"
              .formatted(
                  SigmfWriter.files(name).get(0),
                  pulsesWritten,
                  nextPulse - firstPulse - pulsesWritten));
    }
  }

  private void connected(FeedTapped tapped) {
    if (writer != null && !tapped.equals(feed)) {
      notes.accept("the feed has started afresh, so this recording ends");
      done = true;
    }
    feed = tapped;
  }

  private void write(PulseBatch batch) throws IOException {
    Waveform waveform = feed.getRequest().getWaveform();
    if (writer == null) {
      writer = new SigmfWriter(name, feed.getRequest());
      firstPulse = batch.getFirstPulse();
      nextPulse = firstPulse;
      long pulses = Math.min(1L << 60, Math.round(seconds / waveform.getPulseIntervalS()));
      long lastCpi = (firstPulse + Math.max(1, pulses) - 1) / waveform.getPulsesPerCpi();
      stopPulse = (lastCpi + 1) * waveform.getPulsesPerCpi();
      notes.accept("recording to " + SigmfWriter.files(name).get(0));
    }
    done = Batches.endPulse(batch) >= stopPulse;
    int count =
        (int) Math.max(0, Math.min(batch.getCarriersCount(), stopPulse - batch.getFirstPulse()));
    if (count > 0) {
      writer.write(Batches.slice(batch, 0, count, waveform.getPulseIntervalS()));
      pulsesWritten += count;
      nextPulse = batch.getFirstPulse() + count;
    }
  }

  private void lost(PulsesLost lost) {
    notes.accept(
        "%d pulses from pulse %d on were lost, because the disk or the network was too slow"
            .formatted(lost.getCount(), lost.getFirstPulse()));
  }

  private void ended(FeedEnded ended) {
    if (ended.getReason() == FeedEnded.Reason.REASON_INTERRUPTED) {
      notes.accept("the feed's connection ended; waiting for it to return (Ctrl-C finishes)");
      return;
    }
    if (writer == null) {
      notes.accept("the feed ended without a pulse, so nothing was written");
    }
    done = true;
  }
}
