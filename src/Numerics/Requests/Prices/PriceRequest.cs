using System.Collections.ObjectModel;
using System.Text.Json.Serialization;
using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Models;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Requests;

/// <summary>An option to price.</summary>
/// <param name="Strike">The strike, in the units of the spot; for an exotic contract, see <see cref="PayoffKind"/>.</param>
/// <param name="Maturity">When the option ends.</param>
public sealed record OptionTerms(double Strike, Maturity Maturity)
{
    /// <summary>A call, unless given.</summary>
    public OptionType Type { get; init; }

    /// <summary>European, unless given.</summary>
    public ExerciseStyle Exercise { get; init; }

    /// <summary>Null for a plain European or American option.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public ExoticTerms? Exotic { get; init; }
}

/// <summary>Prices each contract with each model, from an instrument's stored fits or from given parameters.</summary>
/// <param name="Models">The models' ids.</param>
/// <param name="Contracts">The options.</param>
public sealed record PriceRequest(
    IReadOnlyList<string> Models,
    [property: JsonConverter(typeof(ContractListConverter))] IReadOnlyList<OptionTerms> Contracts) : Request<PriceResult>
{
    // Starting a silo takes about this long, so shorter work gains nothing from one.
    private static readonly TimeSpan LongestLightWork = TimeSpan.FromSeconds(1);

    /// <summary>The instrument whose fits give the parameters and the market; null if the request gives them all.</summary>
    public string? Instrument { get; init; }

    /// <summary>The version of the fit, by model; the current one for a model that is not named.</summary>
    public IReadOnlyDictionary<string, int> Versions { get; init; } = ReadOnlyDictionary<string, int>.Empty;

    /// <summary>Parameters by name, or by <c>model.name</c> for one model alone. They replace those of a fit.</summary>
    public IReadOnlyDictionary<string, double> Parameters { get; init; } = ReadOnlyDictionary<string, double>.Empty;

    /// <summary>Settings, named like the parameters. They replace those of a fit.</summary>
    [JsonConverter(typeof(SettingsConverter))]
    public IReadOnlyDictionary<string, string> Settings { get; init; } = ReadOnlyDictionary<string, string>.Empty;

    /// <summary>The underlying's price; by default that of the fit.</summary>
    public double? Spot { get; init; }

    /// <summary>The interest rate, as a decimal a year, continuously compounded; by default the fit's curve, else 0.</summary>
    public double? Rate { get; init; }

    /// <summary>A discount curve in place of <see cref="Rate"/>; for fits without rates, by default the instrument's stored one.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public CurveChoice? Curve { get; init; }

    /// <summary>The dividend yield or foreign rate, in the units of <see cref="Rate"/>; by default the fit's curve, else 0.</summary>
    public double? Dividend { get; init; }

    /// <summary>The day from which a maturity given as a date is counted; by default the date of the fit, else today.</summary>
    public DateOnly? ValuationDate { get; init; }

    /// <summary>Whether to add the state-price density of each maturity.</summary>
    public bool Density { get; init; }

    /// <summary>Whether to add the lowest and highest prices that the quotes of the fit allow, in any model.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool Bounds { get; init; }

    /// <summary>The seed of every random number.</summary>
    public long Seed { get; init; } = CalibrationOptions.DefaultSeed;

    internal MarketOverrides Market => new(Spot, Rate, Dividend);

    internal override Request Resolve(IDataSource source)
    {
        var resolved = Pin(source);
        resolved.TasksOf(source).ForEach(task => task.Check());
        return resolved;
    }

    internal override Result? AnswerAlone(CancellationToken cancellation) =>
        Instrument is null && Curve is null ? AnswerWithin(LongestLightWork, new LocalRunner(), cancellation) : null;

    /// <summary>
    /// A short cut: the answer of the plain loop, with the one model set up once and nothing serialised on the way.
    /// Null if it would take longer than <paramref name="limit"/>.
    /// </summary>
    internal PriceResult? AnswerWithin(TimeSpan limit, IDataSource source, CancellationToken cancellation = default)
    {
        var resolved = Pin(source);
        if (Density || Bounds || resolved.TasksOf(source) is not [var task] || task.EstimateCost() > limit)
        {
            return null;
        }

        var outcome = Computation.Attempt(task.Plan).Run(cancellation);
        var (batch, hasPrice, failures) =
            outcome.Value ?? new PriceOutcome(null, false, [new Failure(Instrument, task.Model.Id, outcome.Refusal!)]);
        return resolved.Assemble(batch is null ? [] : [batch]) with
        {
            Status = Result.StatusOf(hasPrice, failures.Count > 0),
            Failures = failures,
        };
    }

    private PriceRequest Pin(IDataSource source)
    {
        var models = Models.Select(Catalog.FindPricer).Distinct().ToList();
        if (models.Count == 0 || Contracts.Count == 0)
        {
            throw new InputException("Pricing needs at least one model and one contract.");
        }

        models.ForEach(CheckPrices);
        ModelArguments.Check(models, Settings, Parameters);
        (models.TrueForAll(model => model is RateModel) ? Market with { Spot = null } : Market).Check();
        var countsFromToday = Instrument is null && Contracts.Any(HasDate);
        var pinned = this with
        {
            Models = [.. models.Select(model => model.Id)],
            Versions = PinVersions(Instrument, Versions, models, source),
            ValuationDate = ValuationDate ?? (countsFromToday ? DateOnly.FromDateTime(DateTime.Today) : null),
        };
        return pinned with { Curve = pinned.FixCurve(source) };
    }

    private CurveChoice? FixCurve(IDataSource source)
    {
        if (Curve is null && (Rate is not null || Instrument is null))
        {
            return null;
        }

        var fits = Versions.Select(version => source.GetFit(Instrument!, version.Key, version.Value)).ToList();
        var day = ValuationDate ?? (fits.Max(fit => fit.AsOf) is { } time ? DateOnly.FromDateTime(time) : null);
        var curve = Curve ?? (fits.TrueForAll(fit => fit.Curve is null) ? CurveChoice.StoredWith(Instrument!, source) : null);
        return curve?.Fix(source, Rate, day);
    }

    private static bool HasDate(OptionTerms? contract) => contract?.Maturity.Date is not null
        || (contract?.Exotic is { } exotic
            && ((exotic.Start?.Date ?? exotic.Elapsed?.Date) is not null || exotic.Dates?.Any(date => date.Date is not null) is true));

    private List<PriceTask> TasksOf(IDataSource source) =>
        [.. Models.Select(model => PriceTask.Of(this, Catalog.FindPricer(model), source))];

    internal override bool IsLight(IDataSource source) =>
        TasksOf(source).Sum(task => task.EstimateCost().TotalSeconds) <= LongestLightWork.TotalSeconds;

    internal override IReadOnlyList<WorkItem> Split() =>
    [
        .. Models.Select(model => new WorkItem(Instrument, model, source =>
            PriceTask.Of(this, Catalog.FindPricer(model), source).Plan().Select(outcome => outcome.ToItem()))),
    ];

    internal override Result Aggregate(IReadOnlyList<ItemResult> items) =>
        Assemble([.. items.Where(item => item.Value is not null).Select(item => item.Value.To<PricedBatch>())]);

    private PriceResult Assemble(List<PricedBatch> parts)
    {
        List<OptionPrice> prices = [.. parts.SelectMany(part => part.Prices(Contracts))];
        return new PriceResult(prices)
        {
            Ranges = Models.Count > 1 ? [.. PriceRange.Of(prices, Contracts.Count)] : null,
            Instrument = Instrument,
            Sources = [.. parts.Select(part => part.Source)],
            Densities = [.. parts.SelectMany(part => part.Densities)],
            Warnings = [.. Market.Warnings, .. parts.SelectMany(part => part.Warnings).Distinct()],
        };
    }

    internal static void CheckPrices(Model model)
    {
        if (model is not IPricingModel)
        {
            var pricers = Catalog.All.Where(entry => entry.Sides[^1] is IPricingModel).Select(entry => entry.Id);
            throw new InputException(model is ISwaptionModel or IMortgageModel
                ? $"{model.Id} prices no options on an asset. Use 'calgrid {(model is ISwaptionModel ? "swaptions" : "mortgages")}'."
                : $"{model.Id} does not price options. Choose from: {string.Join(", ", pricers)}.");
        }
    }

    internal static Dictionary<string, int> PinVersions(
        string? instrument, IReadOnlyDictionary<string, int> versions, List<Model> models, IDataSource source)
    {
        if (instrument is null && versions.Count == 0)
        {
            return [];
        }

        if (versions.Keys.CountBy(Catalog.FindPricer).FirstOrDefault(model => model.Value > 1).Key is { } repeated)
        {
            throw new InputException($"The version of {repeated.Id} is given twice.");
        }

        var given = versions.ToDictionary(entry => Catalog.FindPricer(entry.Key), entry => (int?)entry.Value);
        if (given.Keys.FirstOrDefault(model => instrument is null || !models.Contains(model)) is { } stray)
        {
            throw new InputException(
                $"A version of {stray.Id} is given, but no {stray.Id} fit is priced from. Name its instrument and model.");
        }

        return instrument is null
            ? []
            : models.ToDictionary(model => model.Id, model => source.GetFit(instrument, model.Id, given.GetValueOrDefault(model)).Version);
    }
}
