package rsfr.dsp.track;

/**
 * One target at one instant. Each {@code Std} is a standard deviation.
 *
 * @param id from 1, and never given twice by one tracker
 * @param rangeM of the target's middle
 * @param velocityMps radial velocity, positive when receding
 * @param lengthM from its nearest to its farthest scatterer
 * @param snrDb of the whole target in one CPI, averaged over its latest detections
 * @param ageS since its first detection
 * @param coasting whether it has not been seen lately, so that its state is a prediction
 */
public record TrackEstimate(
    long id,
    double rangeM,
    double velocityMps,
    double accelerationMps2,
    double rangeStdM,
    double velocityStdMps,
    double accelerationStdMps2,
    double lengthM,
    double snrDb,
    double ageS,
    boolean coasting) {}
