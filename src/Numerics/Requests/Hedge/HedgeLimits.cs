using CalGrid.Numerics.Market;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Requests;

/// <summary>Refuses a hedging request whose numbers are out of range, or whose parts clash.</summary>
internal sealed class HedgeLimits(HedgeRequest request)
{
    private const int MostOptions = 1000;
    private const int MostListed = 100;

    public void Check()
    {
        new MarketOverrides(request.Spot, request.Rate, request.Dividend).Check();
        _ = CalibrationWindows.Of(request.From, request.To, null, null);
        request.TwoState?.Check();
        request.ExpOu?.Check();
        if ((OutOfRange() ?? Clash()) is { } fault)
        {
            throw new InputException(fault);
        }
    }

    private string? OutOfRange()
    {
        static string? Refuse(string rule, Func<double, bool> obeys, params IEnumerable<double?> values) =>
            values.FirstOrDefault(value => value is { } given && !obeys(given)) is { } wrong ? $"{rule}, but is {Text.Of(wrong)}." : null;
        static IEnumerable<double?> Each(IEnumerable<double> values) => values.Select(value => (double?)value);
        return Refuse($"The number of options is from 1 to {MostOptions}", count => count is >= 1 and <= MostOptions, request.Options.Count)
            ?? Refuse(
                $"The length of a list is at most {MostListed}",
                count => count <= MostListed,
                request.Hedges.Count,
                request.Quantiles.Count,
                request.Safety.Count,
                request.Losses.Count)
            ?? Refuse(
                "The volatility is a decimal a year from 0.0001 to 5, such as 0.2",
                value => value is >= 1e-4 and <= 5,
                request.Volatility)
            ?? Refuse("The drift is a decimal a year from -5 to 5, such as 0.08", value => Math.Abs(value) <= 5, request.Drift)
            ?? Refuse("The reversion is from 0 to 10000 a year", value => value is >= 0 and <= 1e4, request.Reversion)
            ?? Refuse("The level is the logarithm of a price, from -50 to 50", value => Math.Abs(value) <= 50, request.Level)
            ?? Refuse(
                $"A number of hedges is from 1 to {HedgeRequest.MostHedges}",
                value => value is >= 1 and <= HedgeRequest.MostHedges,
                request.Hedges.Select(count => (double?)count))
            ?? Refuse("The target error must be a positive number", value => value > 0 && double.IsFinite(value), request.TargetRmse)
            ?? Refuse(
                "A probability lies between 0 and 1, such as 0.95",
                value => value is >= 1e-9 and <= 1 - 1e-9,
                [request.TargetSuccess, .. Each(request.Quantiles)])
            ?? Refuse("A safety multiple is from 0 to 100", value => value is >= 0 and <= 100, Each(request.Safety))
            ?? Refuse("The noise is from 0 to 100", value => value is >= 0 and <= 100, request.Noise)
            ?? Refuse("The number of lags is at least 1", value => value >= 1, request.Lags)
            ?? Refuse("A loss must be finite and not negative", value => value >= 0 && double.IsFinite(value), Each(request.Losses))
            ?? Refuse(
                $"The number of paths is 0, or from 100 to {HedgeRequest.MostOutcomes / Math.Max(1, request.Hedges.Count)}",
                value => value == 0 || (value >= 100 && value * Math.Max(1, request.Hedges.Count) <= HedgeRequest.MostOutcomes),
                request.Paths);
    }

    private string? Clash() =>
        request switch
        {
            { Instrument: null, Version: not null } => "A version is given, but no instrument whose fit it could be. Give --instrument.",
            { Instrument: null, Model: null }
                when request.Parameters.Count + request.Settings.Count > 0 || request.Dynamics == HedgeDynamics.Model =>
                "Parameters, settings and a model's paths need a model. Give --model or --instrument; for a plain "
                    + "volatility, give --volatility.",
            { TwoState: not null, ExpOu: not null } => "Give one random volatility: --two-state or --exp-ou.",
            { Dynamics: HedgeDynamics.ExpOu, ExpOu: null } =>
                "The dynamics exp-ou need their parameters. Give --exp-ou MEAN,SPEED,SIZE.",
            { EstimateReversion: true } when (request.Reversion ?? request.Level) is not null =>
                "Either give --reversion and --level, or have them estimated.",
            { Level: not null, Reversion: null } => "A level has no effect without --reversion.",
            { TargetSuccess: not null, Paths: 0 } => "A target for the probability of success needs simulated paths.",
            _ => null,
        };
}
