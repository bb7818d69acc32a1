package rsfr.files.internal.format;

import java.util.Map;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import rsfr.v1.OpenFeed;

/**
 * What the user says about a file. Null leaves a choice to the file.
 *
 * @param waveform overrides what the file states
 * @param settings changes the front end and the detector options that the file states
 * @param samplesVariable the array of samples in a MATLAB or NumPy file
 * @param carriersVariable the vector of carriers there
 * @param firstPulse the number of the pulse that starts CPI 0
 * @param channel the channel of a SigMF recording that has several
 * @param salvage reads a damaged SigMF recording as far as it goes
 * @param notes is told of everything that was assumed or left out
 */
public record ReadOptions(
    Map<WaveformField, Double> waveform,
    UnaryOperator<OpenFeed> settings,
    @Nullable String samplesVariable,
    @Nullable String carriersVariable,
    @Nullable CarrierUnit carrierUnit,
    @Nullable Long firstPulse,
    @Nullable Integer channel,
    boolean salvage,
    Consumer<String> notes) {}
