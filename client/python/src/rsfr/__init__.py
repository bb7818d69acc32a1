"""Send NumPy arrays of radar pulses to an rsfr server, and receive its detections."""

from ._detect import detect
from ._feed import Feed, RejectedPulses
from ._link import RefusedError, Server
from ._messages import (
    CarrierResponse,
    DetectionReport,
    DetectorOptions,
    EndReason,
    ErrorCode,
    FeedEnded,
    FrontEnd,
    Gap,
    GapCause,
    PulseCompression,
    SampleFormat,
    Scatterer,
    Track,
    TrackerOptions,
    Waveform,
    Window,
)
from ._subscription import LossWarning, Subscription

__all__ = [
    "CarrierResponse",
    "DetectionReport",
    "DetectorOptions",
    "EndReason",
    "ErrorCode",
    "Feed",
    "FeedEnded",
    "FrontEnd",
    "Gap",
    "GapCause",
    "LossWarning",
    "PulseCompression",
    "RefusedError",
    "RejectedPulses",
    "SampleFormat",
    "Scatterer",
    "Server",
    "Subscription",
    "Track",
    "TrackerOptions",
    "Waveform",
    "Window",
    "detect",
]
