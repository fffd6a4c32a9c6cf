using CalGrid.Numerics.Analytics;
using CalGrid.Numerics.Charts;
using CalGrid.Numerics.Tables;

namespace CalGrid.Numerics.Requests;

/// <summary>The answer to a <see cref="BacktestRequest"/>.</summary>
/// <param name="QuoteModels">The scores of the models that are fitted to quotes, by instrument and then by model.</param>
public sealed record BacktestResult(IReadOnlyList<QuoteBacktest> QuoteModels) : Result
{
    private const int MostTestsPlotted = 12;

    /// <summary>The records of the density models, by instrument and then by model.</summary>
    public IReadOnlyList<DensityBacktest> DensityModels { get; init; } = [];

    internal override IEnumerable<string> AllWarnings() =>
    [
        .. Warnings,
        .. from test in QuoteModels
           from warning in test.Warnings
           group test.Model by (test.Instrument, Text: warning) into same
           select $"{same.Key.Instrument} {string.Join(", ", same)}: {same.Key.Text}",
        .. from test in DensityModels
           let unsound = string.Join(", ", test.Windows.Where(window => !window.Sound).Select(window => window.Window))
           where unsound.Length > 0
           select $"{test.Instrument} {test.Model}: The fits of these windows failed their checks, and their forecasts count: {unsound}.",
    ];

    internal override IEnumerable<Table> Describe() =>
    [
        .. QuoteModels.GroupBy(test => test.Instrument).SelectMany(tests => QuoteBacktestTables.Describe([.. tests])),
        .. DensityBacktestViews.Describe(DensityModels),
    ];

    internal override IEnumerable<Section> Report(IDataSource source) => base.Report(source).Concat(
        from test in DensityModels.Take(MostTestsPlotted)
        select new Section($"{test.Instrument} {test.Model}", [], DensityBacktestViews.Plot(test)));

    internal override Table Export() =>
        DensityModels is [] ? QuoteBacktestTables.Export(QuoteModels) : DensityBacktestViews.Export(DensityModels);
}
