using CalGrid.Numerics.Charts;
using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Pricing.NoArbitrage;
using CalGrid.Numerics.Serialization;
using CalGrid.Numerics.Tables;

namespace CalGrid.Numerics.Pricing.Quotes;

/// <summary>
/// A model that is fitted to one day's option quotes. It is handed them filtered and with their curve; the fit of each day,
/// the report of pricing errors and the backtest are then made for it.
/// </summary>
internal abstract class QuoteModel : Model, IPricingModel
{
    public sealed override DataKind Data => DataKind.Quotes;

    public sealed override IReadOnlyList<Setting> Settings => [.. OwnSettings, .. QuoteFilter.Settings, QuoteRepair.Scope];

    protected abstract IReadOnlyList<Setting> OwnSettings { get; }

    public virtual Func<Contract, Valuation?>? PrepareQuickValue(PricingInput input) => null;

    public abstract IReadOnlyList<ContractKind> Contracts { get; }

    public virtual bool SimulatesEuropeans => false;

    public TimeSpan EstimateCost(PricingInput input) => Batch(input).EstimateCost();

    public Computation<IReadOnlyList<Valuation>> Price(PricingInput input) => Batch(input).Plan();

    public virtual IEnumerable<string> Warnings(PricingInput input) => [];

    public sealed override Computation<IReadOnlyList<Outcome<Fit>>> Calibrate(MarketData data, CalibrationOptions options)
    {
        if (options.Test is not null)
        {
            throw new InputException(
                $"{Id} is fitted to each day apart, so it has no test window. Use 'calgrid backtest' for next-day errors.");
        }

        return QuoteSet.ForEachDay(
            ((QuoteChain)data).Days(options.Training),
            options,
            quotes => Screen(quotes, options).Then(day => FitDay(day, options).Then(fit => Report(fit, day))));
    }

    /// <summary>The fit to one day, with all that pricing from it needs but without its report.</summary>
    public Computation<Fit> FitDay(QuoteSet quotes, CalibrationOptions options) =>
        Screen(quotes, options).Then(day => FitDay(day, options));

    /// <summary>
    /// Prices quotes, of the fit's own day or of another, in their own market. A model without early exercise adds to its European
    /// price the premium that Black-Scholes gives at the quote's volatility.
    /// </summary>
    public Computation<IReadOnlyList<Valuation>> Price(Fit fit, QuoteSet quotes, bool withGreeks)
    {
        var priced = AsPriced(quotes);
        var input = new PricingInput(priced.Contracts, quotes.Curve, fit.Parameters, new(fit.Settings))
        {
            Fit = fit,
            Seed = fit.Seed,
            WithGreeks = withGreeks,
        };
        Valuation WithPremium(Valuation value, int row) =>
            value with
            {
                Price = value.Price + (quotes.Quotes[row].Price - priced.Quotes[row].Price),
            };
        return ReferenceEquals(priced, quotes)
            ? Price(input)
            : Price(input).Select<IReadOnlyList<Valuation>>(values => [.. values.Select(WithPremium)]);
    }

    public override IEnumerable<Table> Describe(Fit fit) => [EstimateTable(fit), .. QuoteTables.Describe(fit)];

    public override IEnumerable<Chart> Plot(Fit fit, MarketData data) => QuoteCharts.Plot(fit);

    /// <summary>Plans the fit. Its <see cref="Fit.Diagnostics"/> become the member <c>estimation</c> of the report.</summary>
    protected abstract Computation<Fit> Estimate(QuoteSet quotes, CalibrationOptions options);

    /// <exception cref="InputException">No contract can be priced, as when a parameter is missing.</exception>
    protected abstract IPriceBatch Batch(PricingInput input);

    protected virtual RepairScope RepairFor(SettingValues settings) => settings.Get(QuoteRepair.Scope);

    /// <summary>For a model whose parameters cannot be given.</summary>
    protected Fit RequireFit(PricingInput input) =>
        input.Fit ?? throw new InputException($"{Id} prices from a stored fit. Calibrate it, and name the fit with --instrument.");

    private QuoteSet AsPriced(QuoteSet quotes) =>
        Contracts.Contains(ContractKind.American) || quotes.Quotes.All(quote => quote.Contract.Exercise == ExerciseStyle.European)
            ? quotes
            : quotes.AsEuropean();

    private Computation<ScreenedDay> Screen(QuoteSet quotes, CalibrationOptions options)
    {
        var priced = AsPriced(quotes);
        var (found, scope) = (ArbitrageScreen.Run(priced.Quotes), RepairFor(options.Settings));
        return scope == RepairScope.None || (scope == RepairScope.Tradable && found.Count == 0)
            ? Computation.Done(new ScreenedDay(quotes, priced, found, []))
            : Computation.Shard(cancellation => QuoteRepair.Find(priced.Quotes, scope, cancellation))
                .Select(repairs => new ScreenedDay(quotes, priced, found, repairs));
    }

    private Computation<Fit> FitDay(ScreenedDay screened, CalibrationOptions options)
    {
        var quotes = screened.Priced with { Quotes = QuoteRepair.Apply(screened.Priced.Quotes, screened.Repairs) };
        var day = quotes.Date?.ToDateTime(TimeOnly.MinValue);
        return Estimate(quotes, options).Select(fit => fit with
        {
            From = day,
            To = day,
            AsOf = day,
            Spot = quotes.Curve.Spot,
            Curve = quotes.Curve.Points,
            Settings = options.Settings.With(fit.Settings).Resolve(Settings),
            Seed = options.Seed,
            Warnings = [.. quotes.Warnings, .. screened.Warnings(), .. fit.Warnings],
        });
    }

    private Computation<Fit> Report(Fit fit, ScreenedDay day) => Price(fit, day.Quoted, withGreeks: false).Then(valuations =>
    {
        if (valuations.Select(valuation => valuation.Finite()).FirstOrDefault(valuation => valuation.Price is null) is { } refused)
        {
            throw new InputException($"The fit cannot price its own quotes. {refused.Warning}");
        }

        var quotes = day.Quoted;
        List<double?> prices = [.. valuations.Select(valuation => valuation.Price)];
        return ImpliedVolatilities.Of(quotes.Contracts, quotes.Curve, prices).Select(volatilities =>
        {
            var errors = QuoteErrors.Of(quotes.Quotes, [.. prices.OfType<double>()], volatilities);
            var report = new QuoteReport(errors.Summarise(), quotes.Removed, quotes.Breaches, fit.Diagnostics, errors)
            {
                Arbitrage = day.Arbitrage,
                Repairs = day.Repairs,
                HasEarlyExercise = !quotes.Quotes.All(ArbitrageScreen.Tests),
            };
            return fit with
            {
                Rmse = report.Errors.Rmse,
                Diagnostics = Json.ToElement(report),
                Warnings = [.. fit.Warnings, .. valuations.Select(valuation => valuation.Warning).OfType<string>().Distinct()],
            };
        });
    });

    /// <param name="Priced">The quotes as the model prices them.</param>
    private sealed record ScreenedDay(QuoteSet Quoted, QuoteSet Priced, IReadOnlyList<Arbitrage> Arbitrage, IReadOnlyList<Repair> Repairs)
    {
        public IEnumerable<string> Warnings()
        {
            if (!ReferenceEquals(Quoted, Priced))
            {
                yield return "The model has no early exercise, so it is fitted to European options of the same implied volatilities.";
            }

            if (Arbitrage.Count + Repairs.Count > 0)
            {
                var done = QuoteRepair.Account(Repairs) ?? "They are fitted as quoted.";
                yield return $"{ArbitrageScreen.Account(Arbitrage)} {done}".TrimStart();
            }
        }
    }
}
