package rsfr.files.internal;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import rsfr.dsp.Cpi;
import rsfr.dsp.Detector;
import rsfr.dsp.Model;
import rsfr.feed.internal.CpiDecoder;
import rsfr.feed.internal.DetectedCpi;
import rsfr.feed.internal.Diagnosis;
import rsfr.feed.internal.FeedSpec;
import rsfr.feed.internal.OrderedStage;
import rsfr.feed.internal.RawCpi;
import rsfr.feed.internal.Rejection;
import rsfr.v1.DetectionReport;

/** Finds the scatterers in a recording, several CPIs at a time, in constant memory. */
public final class RecordingDetector {
  private final Recording recording;
  private final Model model;
  private final Background background;
  private final int threads;
  private final Job firstJob;

  /** Takes the reports in order, on the thread that called {@link #run}. */
  public interface Listener {
    void report(DetectionReport report, long pulsesRead) throws IOException;
  }

  /** Throws {@link IllegalArgumentException} if the detector refuses the recording's settings. */
  public RecordingDetector(Recording recording, Model model, Background background, int threads) {
    this.background = background;
    this.recording = recording;
    this.model = model;
    this.threads = threads;
    this.firstJob = new Job(recording.spec());
    firstJob.detector = newDetector();
  }

  /**
   * Processes the whole recording. Pulses and CPIs that are left out, and what the samples show to
   * be wrong, go to {@code notes}.
   */
  public void run(Listener listener, Consumer<String> notes) throws IOException {
    FeedSpec spec = recording.spec();
    Delivery delivery = new Delivery(new OrderedStage(spec), new Diagnosis(spec), listener, notes);
    ExecutorService workers = Executors.newFixedThreadPool(threads);
    ArrayDeque<CompletableFuture<Job>> running = new ArrayDeque<>();
    try (CpiReader reader = new CpiReader(recording, notes)) {
      Job job = firstJob;
      while (reader.next(job.raw)) {
        job.pulsesRead = reader.pulsesRead();
        running.add(CompletableFuture.supplyAsync(job::detect, workers));
        job = running.size() > threads ? delivery.of(running.remove().join()) : new Job(spec);
      }
      while (!running.isEmpty()) {
        delivery.of(running.remove().join());
      }
    } finally {
      workers.shutdownNow();
    }
  }

  private Detector newDetector() {
    return new Detector(recording.spec().waveform(), recording.spec().settings(), model);
  }

  /** What happens to the CPIs in order, on the reading thread. */
  private record Delivery(
      OrderedStage stage, Diagnosis diagnosis, Listener listener, Consumer<String> notes) {
    /** Reports a finished job, and returns it for another CPI. */
    Job of(Job job) throws IOException {
      job.rejections.forEach(rejection -> notes.accept(rejection.message()));
      job.rejections.clear();
      diagnosis.examine(job.decoder).forEach(advice -> notes.accept(advice.sentence()));
      listener.report(stage.report(Objects.requireNonNull(job.detected)).build(), job.pulsesRead);
      return job;
    }
  }

  /** Everything that one CPI needs. It passes from the reading thread to a worker, and back. */
  private final class Job {
    private final RawCpi raw;
    private final CpiDecoder decoder;
    private final List<Rejection> rejections = new ArrayList<>();
    private @Nullable Detector detector;
    private @Nullable DetectedCpi detected;
    private long pulsesRead;

    Job(FeedSpec spec) {
      this.raw = new RawCpi(spec);
      this.decoder = new CpiDecoder(spec);
    }

    Job detect() {
      // Made here, since the job that meets the file's end never needs one.
      if (detector == null) {
        detector = newDetector();
      }
      Cpi cpi = decoder.decode(raw, rejections::add);
      background.subtractFrom(cpi);
      detected =
          new DetectedCpi(
              raw.number(),
              raw.timeUnixNs(),
              raw.timedByFeed(),
              decoder.samplesClipped(),
              detector.search(cpi));
      return this;
    }
  }
}
