using CalGrid.Numerics.Statistics;

namespace CalGrid.Numerics.Analytics.Hedging;

/// <summary>The mean and the root mean square of a hedging error.</summary>
public sealed record ErrorMoments(double Mean, double Rmse);

/// <summary>
/// The error of N delta hedges under geometric Brownian motion, without simulation. With e the error of one step, the moments of all that
/// remains are a = E[e + a'] and b = E[e^2 + 2 e a' + b'], on a grid of log prices that moves with their mean. The last step is in closed
/// form, so every integrand on the grid is smooth, and two nodes to a step's deviation give about ten digits.
/// </summary>
internal sealed class ExactHedgingError
{
    private const double NodesPerDeviation = 2;
    private const double Deviations = 8;

    private readonly HedgedBook _book;
    private readonly int _hedges;
    private readonly double _stepMean;
    private readonly double _stepDeviation;

    // The probability of each move in nodes, from -_reach to _reach.
    private readonly int _reach;
    private readonly double[] _weights;

    private ExactHedgingError(HedgedBook book, int hedges)
    {
        (_book, _hedges) = (book, hedges);
        _stepMean = (book.ExcessDrift - (book.Variance / 2)) * book.Maturity / hedges;
        _stepDeviation = book.Volatility * Math.Sqrt(book.Maturity / hedges);
        _reach = Reach(1);
        var moves = Enumerable.Range(-_reach, (2 * _reach) + 1);
        _weights = [.. moves.Select(move => StandardNormal.Density(move / NodesPerDeviation) / NodesPerDeviation)];
    }

    public static ErrorMoments Of(HedgedBook book, int hedges, CancellationToken cancellation = default) =>
        new ExactHedgingError(book, hedges).Solve(cancellation);

    /// <summary>Roughly the time on one core.</summary>
    public static double Seconds(int strikes, int hedges) => 1e-6 * Math.Pow(hedges, 1.5) * (2 + (2 * strikes));

    // The nodes on each side that some steps reach. A squared price shifts the weight up by twice the variance.
    private int Reach(int steps) => (int)Math.Ceiling(NodesPerDeviation * ((Deviations * Math.Sqrt(steps)) + (2 * _stepDeviation * steps)));

    private ErrorMoments Solve(CancellationToken cancellation)
    {
        var centre = Reach(_hedges) + _reach;
        var (later, now) = (new Node[(2 * centre) + 1], new Node[(2 * centre) + 1]);
        for (var step = _hedges - 1; step >= 0; step--)
        {
            cancellation.ThrowIfCancellationRequested();
            var (timeLeft, inner) = (_book.Maturity * (_hedges - step) / _hedges, Reach(step));
            for (var node = -inner - _reach; node <= inner + _reach; node++)
            {
                var logPrice = Math.Log(_book.Price) + (step * _stepMean) + (node * _stepDeviation / NodesPerDeviation);
                var price = Math.Exp(logPrice);
                var here = new Node(price, _book.PutValue(price, timeLeft), 0, 0);
                now[centre + node] = Math.Abs(node) > inner ? here
                    : step == _hedges - 1 ? LastStep(here, _book.PutDelta(logPrice, timeLeft))
                    : Step(here, _book.PutDelta(logPrice, timeLeft), later.AsSpan(centre + node - _reach, _weights.Length));
            }

            (later, now) = (now, later);
        }

        return new(later[centre].Mean, Math.Sqrt(Math.Max(0, later[centre].Square)));
    }

    private Node Step(Node here, double delta, ReadOnlySpan<Node> next)
    {
        var (mean, square) = (0.0, 0.0);
        for (var move = 0; move < next.Length; move++)
        {
            var error = next[move].Value - here.Value - (delta * (next[move].Price - here.Price));
            mean += _weights[move] * (error + next[move].Mean);
            square += _weights[move] * ((error * (error + (2 * next[move].Mean))) + next[move].Square);
        }

        return here with { Mean = mean, Square = square };
    }

    // Between strikes the error is level + slope * price, so it needs only the partial moments of a lognormal price.
    private Node LastStep(Node here, double delta)
    {
        var (level, slope, upper) = ((delta * here.Price) - here.Value, -delta, double.PositiveInfinity);
        var (mean, square) = (0.0, 0.0);
        foreach (var leg in _book.Legs.Reverse().Append(new Leg(0, 0, 0)))
        {
            double Moment(int power) => PartialMoment(here.Price, power, leg.Strike, upper);
            mean += (level * Moment(0)) + (slope * Moment(1));
            square += (level * level * Moment(0)) + (2 * level * slope * Moment(1)) + (slope * slope * Moment(2));
            (level, slope, upper) = (level + (leg.Quantity * leg.Strike), slope - leg.Quantity, leg.Strike);
        }

        return here with { Mean = mean, Square = square };
    }

    // E[next^power; lower < next < upper], from whichever tail keeps its digits.
    private double PartialMoment(double price, int power, double lower, double upper)
    {
        double Standard(double bound) => ((Math.Log(bound / price) - _stepMean) / _stepDeviation) - (power * _stepDeviation);
        var (from, to) = (Standard(lower), Standard(upper));
        var mass = from > 0
            ? StandardNormal.Cumulative(-from) - StandardNormal.Cumulative(-to)
            : StandardNormal.Cumulative(to) - StandardNormal.Cumulative(from);
        return mass * Math.Pow(price, power) * Math.Exp((power * _stepMean) + (Math.Pow(power * _stepDeviation, 2) / 2));
    }

    private readonly record struct Node(double Price, double Value, double Mean, double Square);
}
