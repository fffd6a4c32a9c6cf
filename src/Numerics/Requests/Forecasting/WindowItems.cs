using CalGrid.Numerics.Analytics;
using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Models;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Requests;

/// <summary>The density models' part of a backtest. Each window is an item of one shard, so it fails and is retried alone.</summary>
internal sealed class WindowItems(BacktestRequest request)
{
    private const int MostItems = 20_000;

    private readonly List<DensityVariant> _variants =
        [.. request.Models.Where(name => DensityVariant.ModelOf(name) is ReturnModel).Select(DensityVariant.Parse)];

    private readonly RollingWindows _windows =
        new(new DateWindow(request.From, request.To), request.TestFrom, request.Window, request.Expanding, request.Refit);

    private DensityBacktester Backtester => new(_windows, request.Confidence);

    private IEnumerable<(InstrumentData Input, DensityVariant Variant, int Window)> Items =>
        from input in request.WindowCounts is null ? [] : request.Instruments
        from variant in _variants
        from window in request.OnlyWindows?.Distinct().Order() ?? Enumerable.Range(1, request.WindowCounts![input.Instrument])
        select (input, variant, window);

    /// <summary>Checks the windows, and counts those of each instrument; null if the request has no density model.</summary>
    public IReadOnlyDictionary<string, int>? Count(IDataSource source)
    {
        if (_variants is [])
        {
            return null;
        }

        Check();

        // An instrument without a window gets one, whose item then fails with the reason.
        int CountOf(InstrumentData input) => Math.Max(1, Computation
            .Attempt(() => Computation.Done(_windows.CountIn(_variants[0].Model.SeriesOf(source.GetDataset(input.Dataset)))))
            .Result.Value);
        var counts = request.Instruments.ToDictionary(input => input.Instrument, CountOf);
        var fits = counts.Values.Sum(count => (long)(request.OnlyWindows?.Count ?? count)) * _variants.Count;
        return fits <= MostItems
            ? counts
            : throw new InputException($"The backtest has {fits} fits, and one job may have {MostItems}. Give a longer --refit.");
    }

    public IEnumerable<WorkItem> Split() => Items.Select(item =>
        new WorkItem(item.Input.Instrument, item.Variant.Name, source => Plan(source, item.Input, item.Variant, item.Window))
        {
            Part = $"Window {item.Window}",
        });

    public IEnumerable<DensityBacktest> Join(IEnumerable<ItemResult> results) =>
        from done in Items.Zip(results)
        where done.Second.Value is not null
        group done.Second.Value.To<WindowForecasts>() by (done.First.Input.Instrument, done.First.Variant.Name) into windows
        select Backtester.Join(windows.Key.Instrument, windows.Key.Name, [.. windows]);

    private void Check()
    {
        var fault = request switch
        {
            { Window: < ReturnModel.FewestReturns } =>
                $"A window needs {ReturnModel.FewestReturns} returns, but {request.Window} is given.",
            { Refit: < 1 } => $"A fit must serve at least 1 forecast, but the refit interval is {request.Refit}.",
            { Confidence: [] } => "A backtest needs at least one confidence level.",
            { OnlyWindows: { } only } when only.DefaultIfEmpty().Min() < 1 =>
                "Windows are numbered from 1, and at least one must be named.",
            _ => null,
        };
        fault ??= request.Confidence.Where(level => level is not (>= 0.5 and <= 1 - 1e-9))
            .Select(level => $"A confidence level lies from 0.5 to under 1, such as 0.99, but is {Text.Of(level)}.")
            .FirstOrDefault();
        if (fault is not null)
        {
            throw new InputException(fault);
        }
    }

    private Computation<ItemResult> Plan(IDataSource source, InstrumentData input, DensityVariant variant, int window)
    {
        var series = variant.SeriesAmong(request.Models, source.GetDataset(input.Dataset));
        var options = ModelArguments.OptionsOf(variant, request.Settings, request.Parameters, request.Seed);
        return Computation.Shard(cancellation => Backtester.Forecast(variant.Model, series, window, options, cancellation))
            .Select(forecasts => new ItemResult { Value = Json.ToElement(forecasts) });
    }
}
