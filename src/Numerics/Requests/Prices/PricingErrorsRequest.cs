using System.Collections.ObjectModel;
using System.Text.Json.Serialization;
using CalGrid.Numerics.Analytics;
using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Models;
using CalGrid.Numerics.Pricing.Quotes;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Requests;

/// <summary>Prices a chain of quotes from an instrument's stored fits, and gives their relative errors by moneyness.</summary>
/// <param name="Instrument">The instrument whose fits are tested.</param>
/// <param name="Models">The models' ids.</param>
/// <param name="Dataset">The id of the quotes.</param>
public sealed record PricingErrorsRequest(string Instrument, IReadOnlyList<string> Models, string Dataset) : Request<PricingErrorsResult>
{
    /// <inheritdoc cref="PriceRequest.Versions"/>
    public IReadOnlyDictionary<string, int> Versions { get; init; } = ReadOnlyDictionary<string, int>.Empty;

    /// <summary>The quote filters, which hold for every model, and settings that replace those of a fit.</summary>
    [JsonConverter(typeof(SettingsConverter))]
    public IReadOnlyDictionary<string, string> Settings { get; init; } = ReadOnlyDictionary<string, string>.Empty;

    /// <inheritdoc cref="PriceRequest.Parameters"/>
    public IReadOnlyDictionary<string, double> Parameters { get; init; } = ReadOnlyDictionary<string, double>.Empty;

    /// <summary>The first day of quotes used.</summary>
    public DateOnly? From { get; init; }

    /// <summary>The last day of quotes used.</summary>
    public DateOnly? To { get; init; }

    /// <inheritdoc cref="CalibrateRequest.Spot"/>
    public double? Spot { get; init; }

    /// <inheritdoc cref="CalibrateRequest.Rate"/>
    public double? Rate { get; init; }

    /// <inheritdoc cref="CalibrateRequest.Curve"/>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public CurveChoice? Curve { get; init; }

    /// <inheritdoc cref="CalibrateRequest.Dividend"/>
    public double? Dividend { get; init; }

    /// <inheritdoc cref="CalibrateRequest.Exercise"/>
    public ExerciseStyle? Exercise { get; init; }

    /// <summary>The seed of every random number.</summary>
    public long Seed { get; init; } = CalibrationOptions.DefaultSeed;

    private MarketOverrides Market => new(Spot, Rate, Dividend, Exercise);

    private Dictionary<string, string> ModelSettings =>
        Settings.ExceptBy(QuoteFilter.Settings.Select(filter => filter.Name), setting => setting.Key).ToDictionary();

    internal override Request Resolve(IDataSource source)
    {
        var models = Models.Select(Catalog.FindPricer).Distinct().ToList();
        if (models.Count == 0)
        {
            throw new InputException("Pricing errors need at least one model.");
        }

        models.ForEach(PriceRequest.CheckPrices);
        ModelArguments.Check(models, ModelSettings, Parameters);
        foreach (var filter in QuoteFilter.Settings.Where(filter => Settings.ContainsKey(filter.Name)))
        {
            filter.Check(Settings[filter.Name]);
        }

        Market.Check();
        _ = CalibrationWindows.Of(From, To, null, null);
        return this with
        {
            Models = [.. models.Select(model => model.Id)],
            Curve = Curve?.Resolve(source, Rate),
            Versions = PriceRequest.PinVersions(Instrument, Versions, models, source),
        };
    }

    internal override IReadOnlyList<WorkItem> Split() =>
        [.. Models.Select(model => new WorkItem(Instrument, model, source => Plan(source, Catalog.FindPricer(model))))];

    internal override Result Aggregate(IReadOnlyList<ItemResult> items)
    {
        var answers = items.Where(item => item.HasAnswer).Select(item => item.Value.To<Answer>()).ToList();
        return new PricingErrorsResult(Instrument, [.. answers.Select(answer => answer.Errors)])
        {
            Warnings =
            [
                .. Market.Warnings, .. answers.SelectMany(answer => answer.Warnings.Select(warning => $"{answer.Errors.Model}: {warning}")),
            ],
        };
    }

    private Computation<ItemResult> Plan(IDataSource source, Model model)
    {
        var chain = source.GetDataset(Dataset) as QuoteChain
            ?? throw new InputException("Pricing errors are measured against option quotes, and this data holds none.");
        var fit = source.GetFit(Instrument, model.Id, Versions[model.Id]);
        var input = ModelInput.Of(fit, ModelArguments.SettingsOf(model, ModelSettings), ModelArguments.ParametersOf(model, Parameters));
        var options = new CalibrationOptions
        {
            Settings = new SettingValues(Settings),
            Training = new DateWindow(From, To),
            Market = Market with { Curve = Curve?.Open(source) },
        };
        return new RelativePricingErrors((IPricingModel)model, input, Seed).Against(chain, options)
            .Select(found => new ItemResult { Value = Json.ToElement(new Answer(found.Errors, found.Warnings)) });
    }

    private sealed record Answer(ModelErrors Errors, IReadOnlyList<string> Warnings);
}
