using CalGrid.Numerics.Charts;
using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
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

    public sealed override IReadOnlyList<Setting> Settings => [.. OwnSettings, .. QuoteFilter.Settings];

    protected abstract IReadOnlyList<Setting> OwnSettings { get; }

    public virtual Func<Contract, Valuation?>? PrepareQuickValue(PricingInput input) => null;

    public abstract TimeSpan EstimateCost(PricingInput input);

    public abstract Computation<IReadOnlyList<Valuation>> Price(PricingInput input);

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
            quotes => FitDay(quotes, options).Then(fit => Report(fit, quotes)));
    }

    /// <summary>The fit to one day, with all that pricing from it needs but without its report.</summary>
    public Computation<Fit> FitDay(QuoteSet quotes, CalibrationOptions options) => Estimate(quotes, options).Select(fit =>
    {
        var day = quotes.Date?.ToDateTime(TimeOnly.MinValue);
        return fit with
        {
            From = day,
            To = day,
            AsOf = day,
            Spot = quotes.Curve.Spot,
            Curve = quotes.Curve.Points,
            Settings = options.Settings.With(fit.Settings).Resolve(Settings),
            Seed = options.Seed,
            Warnings = [.. quotes.Warnings, .. fit.Warnings],
        };
    });

    /// <summary>Prices quotes, of the fit's own day or of another, in their own market.</summary>
    public Computation<IReadOnlyList<Valuation>> Price(Fit fit, QuoteSet quotes, bool withGreeks) =>
        Price(new PricingInput(quotes.Contracts, quotes.Curve, fit.Parameters, new(fit.Settings))
        {
            Fit = fit,
            Seed = fit.Seed,
            WithGreeks = withGreeks,
        });

    public override IEnumerable<Table> Describe(Fit fit) => [EstimateTable(fit), .. QuoteTables.Describe(fit)];

    public override IEnumerable<Chart> Plot(Fit fit, MarketData data) => QuoteCharts.Plot(fit);

    /// <summary>Plans the fit. Its <see cref="Fit.Diagnostics"/> become the member <c>estimation</c> of the report.</summary>
    protected abstract Computation<Fit> Estimate(QuoteSet quotes, CalibrationOptions options);

    private Computation<Fit> Report(Fit fit, QuoteSet quotes) => Price(fit, quotes, withGreeks: false).Then(valuations =>
    {
        if (valuations.Select(valuation => valuation.Finite()).FirstOrDefault(valuation => valuation.Price is null) is { } refused)
        {
            throw new InputException($"The fit cannot price its own quotes. {refused.Warning}");
        }

        List<double?> prices = [.. valuations.Select(valuation => valuation.Price)];
        return ImpliedVolatilities.Of(quotes.Contracts, quotes.Curve, prices).Select(volatilities =>
        {
            var errors = QuoteErrors.Of(quotes.Quotes, [.. prices.OfType<double>()], volatilities);
            var report = new QuoteReport(errors.Summarise(), quotes.Removed, quotes.Breaches, fit.Diagnostics, errors)
            {
                Arbitrage = ArbitrageScreen.Run(quotes.Quotes),
            };
            return fit with
            {
                Rmse = report.Errors.Rmse,
                Diagnostics = Json.ToElement(report),
                Warnings =
                [
                    .. fit.Warnings,
                    .. ArbitrageScreen.Warnings(report.Arbitrage),
                    .. valuations.Select(valuation => valuation.Warning).OfType<string>().Distinct(),
                ],
            };
        });
    });
}
