"""Trends: what each second of a recording shows, pooled into a bounded number of equal bins."""

from ictoscope.findings.trends.bins import SPECTROGRAM_HZ, Trends
from ictoscope.findings.trends.scan import TrendScan, compute_trends

__all__ = ["SPECTROGRAM_HZ", "TrendScan", "Trends", "compute_trends"]
