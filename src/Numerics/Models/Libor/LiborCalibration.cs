using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Optimization;
using CalGrid.Numerics.Serialization;
using MathNet.Numerics.Statistics;

namespace CalGrid.Numerics.Models.Libor;

/// <summary>Fits the loadings to caps and European swaptions by their closed forms. The search is in c1, c2 and the root of c3.</summary>
internal sealed class LiborCalibration
{
    private const double LargestVolatility = 5;
    private const int MostQuotesNamed = 5;

    // A second factor must cut the errors by more than this, in volatility or in a price as a share of the mean price.
    private const double LeastGain = 1e-4;

    private static readonly string[] Names = ["c1", "c2", "c3"];

    private readonly List<(DealGrid Grid, BlackDeal Black, double Price, double Volatility)> _quotes = [];
    private readonly List<string> _leftOut = [];
    private readonly CalibrationOptions _options;
    private readonly bool _fitsPrices;
    private readonly double _meanPrice;

    /// <exception cref="InputException">No quote can be used.</exception>
    public LiborCalibration(RateQuotes quotes, DiscountCurve curve, CalibrationOptions options)
    {
        (_options, _fitsPrices) = (options, options.Settings.Get(LiborSettings.Loss) == RateQuoteLoss.Price);
        foreach (var (index, quote) in quotes.Quotes.Index())
        {
            var deal = quote.Deal with { Row = quote.Deal.Row ?? index + 1 };
            try
            {
                Add(DealGrid.Of(deal, curve, options.Settings.Get(LiborSettings.Accrual)), quote);
            }
            catch (InputException refusal)
            {
                _leftOut.Add($"{deal.Label} is left out. {refusal.Message}");
            }
        }

        _meanPrice = _quotes.Count > 0
            ? _quotes.Average(quote => quote.Price)
            : throw new InputException($"No quote can be used. {_leftOut[0]}");
    }

    /// <exception cref="InputException">The quotes are too few, or the pins do not suit the factors.</exception>
    public Fit Run(CancellationToken cancellation)
    {
        var factors = _options.Settings.Find(LiborSettings.Factors);
        var pinsSecond = Names[1..].Any(name => _options.Pinned.GetValueOrDefault(name) != 0);
        if (factors == 1 && pinsSecond)
        {
            throw new InputException("c2 and c3 are the loadings of a second factor, but factors=1 is given.");
        }

        // Quotes that differ only in strike or side say nothing more about the loadings.
        var distinct = _quotes.DistinctBy(quote => (quote.Grid.Deal.Expiry, quote.Grid.Deal.Tenor, quote.Grid.IsStrip)).Count();
        var needed = Names.Count(name => !_options.Pinned.ContainsKey(name));
        if ((factors == 2 || pinsSecond) && distinct < needed)
        {
            throw new InputException($"Two factors need quotes of at least {needed} expiries or tenors, and there are {distinct}.");
        }

        var one = factors == 2 || pinsSecond ? null : Search(1, cancellation);
        var two = factors == 1 || distinct < needed ? null : Search(2, cancellation);
        return Conclude(two is null || two.Error > one?.Error - LeastGain ? one! : two);
    }

    private void Add(DealGrid grid, RateQuote quote)
    {
        var black = new BlackDeal(grid);
        var volatility = quote switch
        {
            { Deal.Exercise: not SwaptionExercise.European } =>
                throw new InputException("Only European options have a closed form to fit."),
            _ when grid.Rights.All(right => right.Date == 0) => throw new InputException("It expires today, so it has no volatility."),
            { Volatility: > 0 and <= LargestVolatility and { } given } => given,
            { Volatility: { } given } =>
                throw new InputException($"The volatility must be a decimal over 0 and at most {LargestVolatility}, but is {given:G6}."),
            { Price: { } price } => black.Volatility(price / grid.Deal.Notional) ?? throw new InputException(
                $"No volatility gives the price {price:G6}, whose lower bound is {black.Price(0) * grid.Deal.Notional:G6}."),
            _ => throw new InputException("It has neither a volatility nor a price."),
        };
        _quotes.Add((grid, black, black.Price(volatility), volatility));
    }

    private Solution Search(int factors, CancellationToken cancellation)
    {
        var fitted = factors == 1 ? Names[..1] : Names;
        var pins = new Pins(fitted, _options.Pinned);
        Loadings At(double[] point)
        {
            var values = pins.Values(point, (axis, coordinate) => axis == 2 ? coordinate * coordinate : coordinate);
            return factors == 1 ? new Loadings(values[0], 0, 0) : new Loadings(values[0], values[1], values[2]);
        }

        var search = new LeastSquares(
            point => Residuals(At(point)),
            pins.OfFree(0, -LargestVolatility, 0),
            pins.OfFree(LargestVolatility, LargestVolatility, LargestVolatility));
        var level = _quotes.Average(quote => quote.Volatility);
        var starts =
            from angle in factors == 1 ? [0] : (double[])[0.4, 0.8, 1.2, -0.6]
            from slope in factors == 1 ? [0] : (double[])[0.1, 0.3, 0.6]
            select pins.OfFree(level * Math.Cos(angle), level * Math.Sin(angle), level * slope);
        var best = LeastSquares.Best(starts.Select(start => search.Minimise(start, cancellation)));

        // The error of c3 follows from that of its root.
        var errors = search.StandardErrors(best.Point)
            .Select((error, place) => (Names[pins.Free[place]], pins.Free[place] == 2 ? 2 * best.Point[place] * error : error));
        return new Solution(fitted, At(best.Point), Math.Sqrt(best.SumOfSquares / _quotes.Count), best.Stop, errors.ToDictionary());
    }

    private double[] Residuals(Loadings loadings) =>
    [
        .. _quotes.Select(quote => _fitsPrices
            ? (quote.Black.Price(loadings) - quote.Price) / _meanPrice
            : (quote.Black.Volatility(loadings) ?? 0) - quote.Volatility),
    ];

    private Fit Conclude(Solution solution)
    {
        var loadings = solution.Loadings;
        var errors = _quotes.ConvertAll(quote => new RateQuoteError(
            quote.Grid.Deal.Row!.Value, quote.Grid.Deal.Type, quote.Grid.Deal.Expiry, quote.Grid.Deal.Tenor!.Value, quote.Grid.Strike,
            quote.Price, quote.Black.Price(loadings), quote.Volatility, quote.Black.Volatility(loadings) ?? 0));
        var volatilityRmse = errors.Select(error => error.ModelVolatility - error.MarketVolatility).RootMeanSquare();
        ParameterValue[] values = [loadings.C1, loadings.C2, loadings.C3];
        return new Fit
        {
            Observations = _quotes.Count,
            Parameters = solution.Fitted.Zip(values).ToDictionary(),
            StandardErrors =
                solution.Fitted.ToDictionary(name => name, name => (ParameterValue)solution.Errors.GetValueOrDefault(name, double.NaN)),
            FreeParameters = solution.Errors.Count,
            Rmse = errors.Select(error => error.ModelPrice - error.MarketPrice).RootMeanSquare(),
            Settings = new Dictionary<string, string> { [LiborSettings.Factors.Name] = solution.Fitted.Length == 1 ? "1" : "2" },
            Warnings = [.. Warnings(solution)],
            Diagnostics = Json.ToElement(new RateQuoteReport(volatilityRmse, _leftOut.Count, errors)),
        }.StoppedBy(solution.Stop);
    }

    private IEnumerable<string> Warnings(Solution solution)
    {
        foreach (var reason in _leftOut.Take(MostQuotesNamed))
        {
            yield return reason;
        }

        if (_leftOut.Count > MostQuotesNamed)
        {
            yield return $"{Text.Count(_leftOut.Count - MostQuotesNamed, "more quote")} cannot be used either.";
        }

        foreach (var name in solution.Fitted.Where(name => double.IsNaN(solution.Errors.GetValueOrDefault(name, double.NaN))))
        {
            yield return _options.Pinned.ContainsKey(name)
                ? $"{name} is pinned, so it has no standard error."
                : $"{name} has no standard error: it is on a bound, or the quotes are too few to tell the loadings apart.";
        }
    }

    private sealed record Solution(string[] Fitted, Loadings Loadings, double Error, StopReason Stop, Dictionary<string, double> Errors);
}
