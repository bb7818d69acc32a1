"""Writes the NumPy and MATLAB files here with the real NumPy and SciPy. Run it in this directory.

Each holds the pulses of Tiny.java.
"""

import tarfile

import numpy as np
from scipy.io import savemat

pulse, gate = np.mgrid[:8, :3]
samples = (10 * pulse + gate) - 1j * (pulse + 2 * gate + 1)
code = np.array([2, 0, 3, 1, 1, 3, 0, 2])
hertz = 9e9 + 10e6 * code
timing = dict(pulses_per_cpi=4, pulse_interval_s=50e-6, first_gate_range_m=150, gate_spacing_m=15)
grid = dict(base_frequency_hz=9e9, frequency_step_hz=10e6, carrier_count=4)
reference = np.array([1, 1j])

np.savez("plain.npz", samples=samples, frequency_hz=hertz, **timing)
np.savez_compressed(
    "fortran-big-endian.npz",
    echo=np.asfortranarray(samples).astype(">c8"),
    code=code.astype(">u2"),
    remark="text",
    settings={"a": "pickle"},
    **timing,
    **grid,
)
np.savez("unnamed-transposed.npz", samples.T, hertz, **timing)
np.savez(
    "lossy.npz", samples=samples, freq_GHz=hertz / 1e9, pulse=[0, 1, 3, 4, 5, 6, 7, 20], **timing
)
np.savez("ambiguous.npz", a=samples, b=samples.conj(), x=hertz, y=np.arange(8), **timing)
np.savez("real.npz", samples=samples.real, frequency_hz=hertz)
np.savez("cube.npz", samples=samples.reshape(2, 4, 3), frequency_hz=hertz)
np.savez("short-carriers.npz", samples=samples, frequency_hz=hertz[:7])
np.savez("carrier-table.npz", samples=samples, f=[9e9, 9.01e9, 9.02e9], code=code, **timing, **grid)
np.savez("range-axis.npz", samples=samples, range_m=[150, 165, 180], **timing)
np.save("reference.npy", reference)

others = dict(remark="text", settings={"a": 1}, cells=np.array([1, "b"], object))
savemat("plain.mat", dict(samples=samples, frequency_hz=hertz, **others, **timing))
savemat(
    "compressed-from-one.mat",
    dict(IQ=samples.astype("c8"), Carriers=(code + 1).astype("u1"), **others, **timing, **grid),
    do_compression=True,
    oned_as="column",
)
savemat("transposed.mat", dict(y=samples.T, f=hertz, **timing))
savemat("struct.mat", dict(capture=dict(samples=samples, frequency_hz=hertz)))
savemat("reference.mat", dict(chirp=reference, sample_rate_hz=1e7))

with tarfile.open("archive.sigmf", "w", format=tarfile.PAX_FORMAT) as archive:
    for suffix in ".sigmf-data", ".sigmf-meta":
        with open("version-1" + suffix, "rb") as file:
            entry = tarfile.TarInfo("archive/archive" + suffix)
            entry.size = len(file.read())
            file.seek(0)
            archive.addfile(entry, file)
