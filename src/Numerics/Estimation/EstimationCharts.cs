using CalGrid.Numerics.Charts;

namespace CalGrid.Numerics.Estimation;

/// <summary>Draws what the likelihood engine found.</summary>
internal static class EstimationCharts
{
    public static IEnumerable<Chart> Profiles(EstimationReport report) =>
        from profile in report.Profiles
        let values = profile.Points.Select(point => point.Value).ToList()
        let peak = profile.Points.Max(point => point.LogLikelihood)
        let line = new Trace("", TraceStyle.Line, values, [.. profile.Points.Select(point => point.LogLikelihood - peak)])
        select new Chart($"Profile of {profile.Parameter}", profile.Parameter, "log-likelihood less its peak", [line])
        {
            Markers = [.. new[] { profile.Lower, profile.Upper }.OfType<double>().Select(end => new Marker("95%", end))],
        };
}
