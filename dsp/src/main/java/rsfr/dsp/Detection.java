package rsfr.dsp;

/**
 * One detected scatterer: a point, or one peak of the range profile of a body. The peaks of a body
 * share one velocity, and each has its own amplitude and SNR.
 *
 * @param rangeM range at the middle of the CPI
 * @param velocityMps radial velocity, positive when receding
 * @param amplitude magnitude per pulse, in the unit of the samples
 * @param snrDb ratio of signal to noise, clutter and jamming together, after integration over the
 *     CPI
 * @param gate the gate in which the scatterer is strongest
 * @param rangeStdM standard deviation of {@code rangeM}
 * @param velocityStdMps standard deviation of {@code velocityMps}
 */
public record Detection(
    double rangeM,
    double velocityMps,
    double amplitude,
    double snrDb,
    int gate,
    double rangeStdM,
    double velocityStdMps) {}
