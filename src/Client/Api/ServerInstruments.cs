using System.Diagnostics.Metrics;
using CalGrid.Client.Grids;
using CalGrid.Grains;
using CalGrid.Grains.Telemetry;

namespace CalGrid.Client.Api;

/// <summary>
/// A server's metrics: the time that prices take, and the age and quality of the current fits. The only label is the model.
/// </summary>
internal sealed class ServerInstruments : IDisposable
{
    private static readonly TimeSpan ShortestSurveyGap = TimeSpan.FromSeconds(5);

    private readonly Meter _meter = new(GridTraces.Name);
    private readonly Histogram<double> _priceDuration;

    // For each model, the fits of each instrument, oldest first.
    private ILookup<string, FitInfo[]> _histories = Array.Empty<FitInfo[]>().ToLookup(_ => "");

    public ServerInstruments()
    {
        var buckets = new InstrumentAdvice<double>
        {
            HistogramBucketBoundaries = [0.0001, 0.0003, 0.001, 0.003, 0.01, 0.025, 0.05, 0.1, 0.3, 1, 3],
        };
        _priceDuration = _meter.CreateHistogram(
            "calgrid.price.duration",
            "s",
            "Time to answer a price request in place.",
            advice: buckets);
        Gauge("calgrid.fit.age", "s", "Age of the oldest current fit.", all =>
            Current(all).Max(fit => (double?)(DateTime.UtcNow - fit.Created).TotalSeconds));
        Gauge("calgrid.fit.unsound", null, "Instruments whose newest fit failed its checks.", all => all.Count(fits => !fits[^1].Sound));
        Gauge("calgrid.fit.test.score", null, "Mean test score of the current fits.", all =>
            Current(all).Average(fit => fit.Test?.MeanLogScore));
        Gauge("calgrid.fit.rmse", null, "Mean price RMSE of the current fits to quotes.", all => Current(all).Average(fit => fit.Rmse));
    }

    public void OnPriced(string model, TimeSpan took) =>
        _priceDuration.Record(took.TotalSeconds, new KeyValuePair<string, object?>("model", model));

    /// <summary>Reads every instrument's index again and again, resting fifty times as long as each reading took.</summary>
    public async Task SurveyAsync(IGrid grid, Patience patience, CancellationToken stopping)
    {
        while (true)
        {
            var began = TimeProvider.System.GetTimestamp();
            var fits = await patience.RunAsync(() => grid.ListFitsAsync(instrument: null, stopping), stopping);
            _histories = fits.GroupBy(fit => (fit.Model, fit.Instrument))
                .ToLookup(history => history.Key.Model, history => history.ToArray());
            await Task.Delay(ShortestSurveyGap + (50 * TimeProvider.System.GetElapsedTime(began)), stopping);
        }
    }

    public void Dispose() => _meter.Dispose();

    private static IEnumerable<FitInfo> Current(IEnumerable<FitInfo[]> histories) =>
        histories.SelectMany(fits => fits).Where(fit => fit.Current);

    private void Gauge(string name, string? unit, string help, Func<IEnumerable<FitInfo[]>, double?> measure) =>
        _meter.CreateObservableGauge(
            name,
            () =>
                from model in _histories
                let value = measure(model)
                where value is not null
                select new Measurement<double>(value.Value, new KeyValuePair<string, object?>("model", model.Key)),
            unit,
            help);
}
