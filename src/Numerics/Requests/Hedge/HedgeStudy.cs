using CalGrid.Numerics.Analytics.Hedging;
using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Requests;

/// <summary>Computes the closed forms and the simulations of a hedge, and puts them into a <see cref="HedgeResult"/>.</summary>
/// <param name="request">With its numbers of hedges, rising.</param>
/// <param name="safety">Without its quotes; null if the noise is not known.</param>
internal sealed class HedgeStudy(HedgeRequest request, HedgedBook book, SafetyReport? safety, IReadOnlyList<string> warnings)
{
    public const int UsualPaths = 100_000;

    private const int FewestUsualPaths = 1000;
    private const double UsualMoves = 5e7;
    private const double MostMoves = 1e11;
    private const double NotableVolatilityGap = 0.1;
    private const double LargestVarianceShift = 0.5;

    private readonly SafetyMargin? _margin = safety is null ? null : new SafetyMargin(book, safety.Noise);

    /// <param name="marginPaths">Other paths to try the margin on.</param>
    public Computation<HedgeResult> Plan(HedgePaths source, HedgePaths? marginPaths)
    {
        var (most, paths) = (request.Hedges[^1], PathCount(source));
        List<HedgeSimulation> runs = paths == 0 ? [] :
        [
            .. request.Hedges.Select(hedges =>
                new HedgeSimulation(book, source, hedges, hedges == most && marginPaths is null ? _margin : null, request.Seed)),
            .. marginPaths is null ? Array.Empty<HedgeSimulation>() : [new(book, marginPaths, most, _margin, request.Seed)],
        ];
        var exact = Computation.Map(
            book.Reversion > 0 ? [] : request.Hedges, (hedges, cancellation) => ExactHedgingError.Of(book, hedges, cancellation));
        return Computation.Both(exact, Computation.All(runs.Select(run => run.Plan(paths)))).Select(done =>
        {
            var (granularity, finest) = (Granularity.Of(book), done.Second.ElementAtOrDefault(request.Hedges.Count - 1));
            var quoted = safety is null ? null : Quote(safety, done.Second is [.., var last] ? last : null, marginPaths ?? source);
            return Frame(granularity) with
            {
                Dynamics = finest is null ? null : source.Name,
                Paths = paths,
                PathVolatility = finest?.Volatility,
                TrackingErrors =
                [
                    .. request.Hedges.Select((hedges, index) =>
                        ErrorOf(hedges, granularity, done.First.ElementAtOrDefault(index), done.Second.ElementAtOrDefault(index))),
                ],
                Safety = quoted,
                StopLoss = StopLossOf(finest),
                Warnings = [.. warnings, .. Doubts(source, finest, quoted)],
            };
        });
    }

    private int PathCount(HedgePaths source)
    {
        var moves = request.Hedges.Sum(hedges => source.Moves + (hedges * (double)book.Legs.Count));
        var paths = request.Paths ?? Math.Min(
            FewestUsualPaths * (int)Math.Clamp(UsualMoves / moves / FewestUsualPaths, 1, UsualPaths / FewestUsualPaths),
            HedgeRequest.MostOutcomes / request.Hedges.Count);
        return paths * moves <= MostMoves
            ? paths
            : throw new InputException(
                $"{paths} paths of about {moves:G2} moves are too many to simulate. Give fewer --paths, or a shorter maturity.");
    }

    private HedgeResult Frame(double granularity) => new()
    {
        Instrument = request.Instrument ?? request.History?.Instrument,
        Model = request.Model,
        Version = request.Version,
        Spot = book.Market.Spot,
        Maturity = book.Maturity,
        Rate = book.Market.Rate,
        Dividend = book.Market.Dividend,
        Volatility = book.Volatility,
        Drift = book.Drift,
        Reversion = book.Reversion > 0 ? book.Reversion : null,
        Level = book.Reversion > 0 ? book.GapToTrend + Math.Log(book.Market.Spot) : null,
        Premium = book.Premium,
        Delta = book.Delta,
        Granularity = granularity,
        TargetRmse = request.TargetRmse,
        HedgesNeeded = request.TargetRmse is { } target ? Granularity.HedgesFor(granularity, target) : null,
    };

    private TrackingError ErrorOf(int hedges, double granularity, ErrorMoments? exact, HedgeOutcomes? simulated)
    {
        var rmse = granularity / Math.Sqrt(hedges);
        var hasPremium = Math.Abs(book.Premium) > 1e-12 * book.Price;
        return new(
            hedges,
            rmse,
            hasPremium ? rmse / Math.Abs(book.Premium) : null,
            exact,
            simulated is null ? null : SimulatedError.Of(simulated.Errors, request.Quantiles));
    }

    private SafetyReport Quote(SafetyReport report, HedgeOutcomes? outcomes, HedgePaths source)
    {
        var quotes = new SafetyQuotes(book, _margin!, outcomes);
        return report with
        {
            Dynamics = outcomes is null ? null : source.Name,
            Quotes = [.. request.Safety.Select(quotes.At)],
            Required = request.TargetSuccess is { } target ? quotes.Reaching(target) : null,
        };
    }

    private StopLossReport StopLossOf(HedgeOutcomes? outcomes)
    {
        var legs = book.Legs.Where(leg => leg.Quantity != 0).Select(leg => (leg.Quantity, Law: new StopLoss(book, leg.Strike))).ToList();
        var simulated = outcomes is null ? null : SimulatedError.Of(outcomes.StopLosses, request.Quantiles);
        double? mean = book.Reversion > 0 ? null : legs.Sum(leg => leg.Quantity * leg.Law.Mean);
        if (mean is null || legs is not [( > 0 and var quantity, var law)])
        {
            return new(mean, null, [], [], simulated);
        }

        var losses = request.Losses.Count > 0
            ? request.Losses
            : [.. Enumerable.Range(0, 11).Select(part => quantity * law.Quantile(0.995) * part / 10).Distinct()];
        return new(
            mean,
            law.ProbabilityOfNoLoss,
            [.. request.Quantiles.Select(probability => new LossQuantile(probability, quantity * law.Quantile(probability)))],
            [.. losses.Select(loss => new LossExceedance(loss, law.Exceedance(loss / quantity)))],
            simulated);
    }

    private IEnumerable<string> Doubts(HedgePaths source, HedgeOutcomes? finest, SafetyReport? quoted)
    {
        if (request.Drift is not null && source is { HasOwnDrift: true })
        {
            yield return $"The drift applies to the formulas alone: the {source.Name} paths keep their own.";
        }

        // Over few dates the drift and any reversion show in the squared returns too.
        if (request.Dynamics != HedgeDynamics.Lognormal && finest is not null
            && Math.Abs((finest.Volatility / book.Volatility) - 1) > NotableVolatilityGap)
        {
            yield return $"The {source.Name} paths have a volatility of {finest.Volatility:G4}, and the hedge assumes "
                + $"{book.Volatility:G4}, so the simulated errors include a mispricing. To hedge at another, give --volatility.";
        }

        var multiples = quoted?.Quotes.Append(quoted.Required).Select(quote => quote?.Multiple).Order() ?? Enumerable.Empty<double?>();
        if (multiples.FirstOrDefault(multiple => multiple * _margin!.RelativeShift > LargestVarianceShift) is { } large)
        {
            yield return $"At a safety multiple of {large:G3} the margin stands for {large * _margin!.RelativeShift * 100:F0}% more "
                + "variance. Its formula assumes a small change, so go by the simulated success.";
        }

        if (request.TargetSuccess is { } target && quoted?.Required is null)
        {
            yield return $"No safety multiple ends without a loss on {Text.Of(target)} of the paths. Hedge more often, "
                + "or lower the target.";
        }

        if (request.Losses.Count > 0
            && (book.Reversion > 0 || book.Legs.Where(leg => leg.Quantity != 0).ToList() is not [{ Quantity: > 0 }]))
        {
            yield return "The stop-loss probabilities are known only for options written at one strike, without mean reversion.";
        }
    }
}
