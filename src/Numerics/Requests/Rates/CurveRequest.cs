using System.Collections.ObjectModel;
using System.Text.Json.Serialization;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Models;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Requests;

/// <summary>Values a batch with a model of the whole curve, from an instrument's stored fit or from given parameters.</summary>
/// <typeparam name="TResult">The type of the answer.</typeparam>
public abstract record CurveRequest<TResult> : Request<TResult>
    where TResult : Result
{
    // Starting a silo takes about this long, so shorter work gains nothing from one.
    private protected static readonly TimeSpan LongestLightWork = TimeSpan.FromSeconds(1);

    private protected CurveRequest()
    {
    }

    /// <summary>The model's id; by default the first of the catalog that can do the work.</summary>
    public string? Model { get; init; }

    /// <summary>The instrument whose fit gives the parameters and the curve; null if the request gives them.</summary>
    public string? Instrument { get; init; }

    /// <summary>The fit's version; by default the current one.</summary>
    public int? Version { get; init; }

    /// <summary>Parameters by name. They replace those of a fit.</summary>
    public IReadOnlyDictionary<string, double> Parameters { get; init; } = ReadOnlyDictionary<string, double>.Empty;

    /// <summary>Settings by name. They replace those of a fit.</summary>
    [JsonConverter(typeof(SettingsConverter))]
    public IReadOnlyDictionary<string, string> Settings { get; init; } = ReadOnlyDictionary<string, string>.Empty;

    /// <summary>The discount curve; by default the fit's.</summary>
    public CurveChoice? Curve { get; init; }

    /// <summary>A flat rate in place of a curve, as a decimal a year, continuously compounded.</summary>
    public double? Rate { get; init; }

    /// <summary>The seed of every random number.</summary>
    public long Seed { get; init; } = CalibrationOptions.DefaultSeed;

    /// <summary>Checks what every such request has, and fixes its model and versions.</summary>
    /// <param name="work">What a model must be able to do, for a message.</param>
    private protected CurveRequest<TResult> Pin<TAble>(IDataSource source, string work)
    {
        var able = Catalog.All.Where(entry => entry is TAble).ToList();
        var model = Model is null ? able[0] : Catalog.Find(Model);
        if (model is not TAble)
        {
            throw new InputException($"{model.Id} does not {work}. Choose from: {string.Join(", ", able.Select(entry => entry.Id))}.");
        }

        if (Instrument is null && Version is not null)
        {
            throw new InputException("A version is given, but no instrument whose fit it could be. Give --instrument.");
        }

        ModelArguments.Check([model], Settings, Parameters);
        new MarketOverrides(Rate: Rate).Check();
        return this with
        {
            Model = model.Id,
            Version = Instrument is null ? null : source.GetFit(Instrument, model.Id, Version).Version,
            Curve = Curve?.Fix(source, Rate),
        };
    }

    private protected CurveInput InputOf(IDataSource source)
    {
        var (model, fit) = (Catalog.Find(Model!), Instrument is null ? null : source.GetFit(Instrument, Model!, Version));
        return new CurveInput(
            ModelInput.Of(fit, ModelArguments.SettingsOf(model, Settings), ModelArguments.ParametersOf(model, Parameters)),
            Rate is { } rate ? DiscountCurve.Flat(rate) : Curve?.Open(source)(null),
            Seed);
    }

    /// <summary>What the user should know about the market and the fit.</summary>
    private protected IEnumerable<string> WarningsOf(CurveInput input) =>
        [.. MarketOverrides.PercentWarnings(Rate, null), .. input.Model.Fit?.Caveats ?? []];

    private protected static DateOnly? CurveDateOf(CurveInput input) =>
        input.Curve is { } curve ? curve.Date : input.Model.Fit is { Curve: not null, AsOf: { } time } ? DateOnly.FromDateTime(time) : null;
}
