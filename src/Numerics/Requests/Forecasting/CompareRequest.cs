using System.Collections.ObjectModel;
using System.Text.Json.Serialization;
using CalGrid.Numerics.Analytics;
using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Models;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Requests;

/// <summary>
/// Fits each density model to each instrument, and scores its forecasts over a test window: by default the last third of
/// the returns. No fit is stored.
/// </summary>
/// <param name="Instruments">The instruments, each once.</param>
/// <param name="Models">The models' ids. Each may have settings of its own, as in <c>gjr:shocks=t</c>.</param>
public sealed record CompareRequest(IReadOnlyList<InstrumentData> Instruments, IReadOnlyList<string> Models) : Request<CompareResult>
{
    /// <inheritdoc cref="CalibrateRequest.Settings"/>
    [JsonConverter(typeof(SettingsConverter))]
    public IReadOnlyDictionary<string, string> Settings { get; init; } = ReadOnlyDictionary<string, string>.Empty;

    /// <inheritdoc cref="CalibrateRequest.Parameters"/>
    public IReadOnlyDictionary<string, double> Parameters { get; init; } = ReadOnlyDictionary<string, double>.Empty;

    /// <inheritdoc cref="CalibrateRequest.From"/>
    public DateOnly? From { get; init; }

    /// <summary>The last day of the training window, or without a test window the last day used.</summary>
    public DateOnly? To { get; init; }

    /// <inheritdoc cref="CalibrateRequest.TestFrom"/>
    public DateOnly? TestFrom { get; init; }

    /// <inheritdoc cref="CalibrateRequest.TestTo"/>
    public DateOnly? TestTo { get; init; }

    /// <summary>The seed of every random number.</summary>
    public long Seed { get; init; } = CalibrationOptions.DefaultSeed;

    private CalibrationWindows Windows => CalibrationWindows.Of(From, To, TestFrom, TestTo);

    internal override Request Resolve(IDataSource source)
    {
        var variants = Models.Select(DensityVariant.Parse).DistinctBy(variant => variant.Name).ToList();
        if (variants.Count == 0 || Instruments.Count == 0)
        {
            throw new InputException("A comparison needs at least one model and one instrument.");
        }

        ModelArguments.Check([.. variants.Select(variant => variant.Model).Distinct()], Settings, Parameters);
        InstrumentName.CheckAll(Instruments.Select(input => input.Instrument));
        _ = Windows;
        return this with { Models = variants.ConvertAll(variant => variant.Name) };
    }

    internal override IReadOnlyList<WorkItem> Split() =>
    [
        .. from input in Instruments
           from model in Models
           select new WorkItem(input.Instrument, model, source => Plan(source, input, DensityVariant.Parse(model))),
    ];

    internal override Result Aggregate(IReadOnlyList<ItemResult> items)
    {
        var scored = items.Where(item => item.Value is not null).Select(item => item.Value.To<ScoredForecasts>()).ToList();
        var scores = scored.ConvertAll(model => model.Score);
        var leaderboard = DensityScoring.Leaderboard(scores).ToList();
        var leftOut = scores.DistinctBy(score => score.Instrument).Count() - (leaderboard.FirstOrDefault()?.Instruments ?? 0);
        string[] omissions = leftOut > 0
            ? [$"The leaderboard leaves out {Text.Count(leftOut, "instrument")} on which some model failed."]
            : [];
        return new CompareResult(leaderboard, scores, [.. DensityScoring.Duels(scored)])
        {
            Warnings = [.. DensityVariant.WarningsAmong(Models), .. omissions],
        };
    }

    private Computation<ItemResult> Plan(IDataSource source, InstrumentData input, DensityVariant variant)
    {
        var sample = ReturnSample.Cut(variant.SeriesAmong(Models, source.GetDataset(input.Dataset)), Windows.Training, Windows.Test);
        sample = Windows.Test is null ? sample.Part(0, sample.Count - (sample.Count / 3), sample.Count) : sample;
        if (sample.Test.Length < DensityScoring.FewestScored)
        {
            throw new InputException(
                $"The test window has {Text.Count(sample.Test.Length, "return")}, and a comparison needs {DensityScoring.FewestScored}.");
        }

        return variant.Model.Train(sample, ModelArguments.OptionsOf(variant, Settings, Parameters, Seed)).Select(fit =>
            new ItemResult { Value = Json.ToElement(DensityScoring.Score(input.Instrument, variant.Name, variant.Model, fit, sample)) });
    }
}
