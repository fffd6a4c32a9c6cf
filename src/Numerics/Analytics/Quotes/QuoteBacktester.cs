using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Models.Diffusions;
using CalGrid.Numerics.Pricing.Calibration;
using CalGrid.Numerics.Pricing.Quotes;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Analytics;

/// <summary>
/// Refits a quote model to each day, and scores the parameters on the next: the prices that they give, and their deltas.
/// Black-Scholes goes through the same steps, and a quote counts only if both price it.
/// </summary>
internal sealed class QuoteBacktester(string instrument, QuoteModel model, CalibrationOptions options, int rebalanceDays)
{
    public static QuoteModel Baseline { get; } = new BlackScholesModel();

    /// <summary>The scores, or null if no day could be scored, and the reason for each day that failed.</summary>
    public Computation<(QuoteBacktest? Scores, IReadOnlyList<string> Failures)> Run(QuoteChain chain)
    {
        var days = chain.Days(options.Training);
        if (days.Count < 2)
        {
            throw new InputException(
                "A backtest prices each day from the fit of the day before, so it needs quotes of at least two dates.");
        }

        return QuoteSet.ForEachDay(days, options, FitBoth).Then(outcomes =>
        {
            List<FittedDay?> fitted = [.. outcomes.Select(outcome => outcome.Value)];
            var inSample = Computation.All(fitted.OfType<FittedDay>().Select(day => PriceBoth(day, day.Quotes, withGreeks: false)));
            var nextDay = Computation.All(
                from pair in fitted.Zip(fitted.Skip(1))
                where pair.First is not null && pair.Second is not null
                select PriceBoth(pair.First, pair.Second.Quotes, withGreeks: true));
            IReadOnlyList<string> failures = [.. outcomes.Select(outcome => outcome.Refusal).OfType<string>()];
            return Computation.All([inSample, nextDay]).Select(priced => (Score(priced[0], priced[1], days, fitted), failures));
        });
    }

    private static PricingScore? Score(IReadOnlyList<PricedDay> days)
    {
        var errors = days.Select(day => day.Errors()).Where(day => day.Count > 0).ToList();
        return errors.Count == 0 ? null : new PricingScore(
            errors.Count,
            errors.Sum(day => day.Count),
            PricingErrors.Of([.. errors.Select(day => day.Select(error => error.Model).ToArray())]),
            PricingErrors.Of([.. errors.Select(day => day.Select(error => error.Baseline).ToArray())]));
    }

    private Computation<FittedDay> FitBoth(QuoteSet quotes)
    {
        // The baseline shares the quotes and the loss, but no setting or pinned value that only happens to have the same name.
        var loss = new SettingValues(options.Settings.Resolve([QuoteObjective.Loss]));
        var baseline = Baseline.FitDay(quotes, new CalibrationOptions { Settings = loss, Seed = options.Seed });
        return Computation.All([model.FitDay(quotes, options), baseline]).Select(fits => new FittedDay(quotes, fits[0], fits[1]));
    }

    private Computation<PricedDay> PriceBoth(FittedDay fitted, QuoteSet quotes, bool withGreeks) => Computation
        .All([model.Price(fitted.Model, quotes, withGreeks), Baseline.Price(fitted.Baseline, quotes, withGreeks)])
        .Select(valuations => new PricedDay(quotes, valuations[0], valuations[1]));

    private QuoteBacktest? Score(
        IReadOnlyList<PricedDay> inSample,
        IReadOnlyList<PricedDay> nextDay,
        IReadOnlyList<IReadOnlyList<Quote>> days,
        List<FittedDay?> fitted)
    {
        if (Score(inSample) is not { } own || Score(nextDay) is not { } next)
        {
            return null;
        }

        var hedging = DeltaHedging.Score([.. nextDay.SelectMany(day => Hedges(day, days, fitted))]);
        return new QuoteBacktest(
            instrument, model.Id, own, next, hedging, [.. Warnings(nextDay, [.. fitted.OfType<FittedDay>()], hedging)]);
    }

    private IEnumerable<RivalHedges> Hedges(PricedDay opening, IReadOnlyList<IReadOnlyList<Quote>> days, List<FittedDay?> fitted)
    {
        var closing = fitted.FindIndex(day => day?.Quotes.Date!.Value.DayNumber - opening.Quotes.Date!.Value.DayNumber >= rebalanceDays);
        var held = closing < 0 ? [] : DeltaHedging.Hold(opening.Quotes, days[closing], fitted[closing]!.Quotes.Curve);
        return
            from entry in held.Zip(opening.Model, opening.Baseline)
            where entry is ({ }, { Delta: not null }, { Delta: not null })
            select new RivalHedges(entry.First, entry.Second.Delta!.Value, entry.Third.Delta!.Value);
    }

    private IEnumerable<string> Warnings(IReadOnlyList<PricedDay> nextDay, List<FittedDay> fitted, IReadOnlyList<HedgingScore> hedging)
    {
        if (nextDay.SelectMany(day => day.Model).Where(valuation => valuation.Price is null).ToList() is [var first, ..] refused)
        {
            yield return $"{Text.Count(refused.Count, "next-day quote")} could not be priced, and count for neither model. {first.Warning}";
        }

        if (hedging.Count == 0)
        {
            yield return $"Nothing is hedged: no option is quoted again {Text.Count(rebalanceDays, "day")} later. See --rebalance-days.";
        }

        if (fitted.FindAll(day => day.Model.Warnings.Count > 0) is [var example, ..] warned)
        {
            var date = Text.Of(example.Quotes.Date!.Value);
            yield return $"{warned.Count} of {fitted.Count} fits have warnings; see calibrate. On {date}: {example.Model.Warnings[^1]}";
        }
    }

    private sealed record FittedDay(QuoteSet Quotes, Fit Model, Fit Baseline);

    private sealed record PricedDay(QuoteSet Quotes, IReadOnlyList<Valuation> Model, IReadOnlyList<Valuation> Baseline)
    {
        public List<(double Model, double Baseline)> Errors() =>
        [
            .. from entry in Quotes.Quotes.Zip(Model, Baseline)
               where entry.Second.Price is not null && entry.Third.Price is not null
               select (entry.Second.Price!.Value - entry.First.Price, entry.Third.Price!.Value - entry.First.Price),
        ];
    }
}
