package rsfr.files.internal;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;
import rsfr.dsp.CpiResult;
import rsfr.dsp.Detector;
import rsfr.dsp.Model;
import rsfr.feed.internal.CpiDecoder;
import rsfr.feed.internal.FeedSpec;
import rsfr.feed.internal.RawCpi;
import rsfr.feed.internal.Rejection;
import rsfr.feed.internal.Reports;
import rsfr.v1.DetectionReport;

/** Finds the scatterers in a recording, several CPIs at a time, in constant memory. */
public final class RecordingDetector {
  private final Recording recording;
  private final Model model;
  private final int threads;

  /** Takes the reports in order, on the thread that called {@link #run}. */
  public interface Listener {
    void report(DetectionReport report, long pulsesRead) throws IOException;
  }

  public RecordingDetector(Recording recording, Model model, int threads) {
    this.recording = recording;
    this.model = model;
    this.threads = threads;
  }

  /** Processes the whole recording. Pulses and CPIs that are left out go to {@code notes}. */
  public void run(Listener listener, Consumer<String> notes) throws IOException {
    ExecutorService workers = Executors.newFixedThreadPool(threads);
    ArrayDeque<CompletableFuture<Job>> running = new ArrayDeque<>();
    try (CpiReader reader = new CpiReader(recording, notes)) {
      Job job = new Job(recording.spec(), model);
      while (reader.next(job.raw)) {
        job.pulsesRead = reader.pulsesRead();
        running.add(CompletableFuture.supplyAsync(job::detect, workers));
        job =
            running.size() > threads
                ? running.remove().join().deliver(listener, notes)
                : new Job(recording.spec(), model);
      }
      while (!running.isEmpty()) {
        running.remove().join().deliver(listener, notes);
      }
    } finally {
      workers.shutdownNow();
    }
  }

  /** Everything that one CPI needs. It passes from the reading thread to a worker, and back. */
  private static final class Job {
    private final String feed;
    private final RawCpi raw;
    private final CpiDecoder decoder;
    private final Detector detector;
    private final List<Rejection> rejections = new ArrayList<>();
    private DetectionReport report = DetectionReport.getDefaultInstance();
    private long pulsesRead;

    Job(FeedSpec spec, Model model) {
      this.feed = spec.name();
      this.raw = new RawCpi(spec);
      this.decoder = new CpiDecoder(spec);
      this.detector = new Detector(spec.waveform(), spec.settings(), model);
    }

    Job detect() {
      CpiResult result = detector.detect(decoder.decode(raw, rejections::add));
      report = Reports.of(feed, raw.number(), raw.timeUnixNs(), result).build();
      return this;
    }

    Job deliver(Listener listener, Consumer<String> notes) throws IOException {
      rejections.forEach(rejection -> notes.accept(rejection.message()));
      rejections.clear();
      listener.report(report, pulsesRead);
      return this;
    }
  }
}
