using CalGrid.Numerics.Functions;
using MathNet.Numerics;

namespace CalGrid.Numerics.Models.ShortRate;

/// <summary>
/// A law that is known by its density alone. It is integrated by Gauss panels that are even in Y, where it is nearly normal.
/// As a distribution it is scaled to a mass of 1; payoffs are integrated over the density as it is (eq. 5).
/// </summary>
internal sealed class TabulatedLaw : RateLaw
{
    private static readonly GaussPanels Rule = new(6);

    private readonly RateDiffusion _diffusion;
    private readonly double _from;
    private readonly Func<double[], double[]> _logDensities;
    private readonly double[] _edges;
    private readonly (double Rate, double Weight)[] _nodes;

    /// <param name="range">The distances in Y from <paramref name="from"/> that hold all the mass.</param>
    /// <param name="logDensities">The log density at each of some rates.</param>
    public TabulatedLaw(
        RateDiffusion diffusion, double from, (double Lower, double Upper) range, Func<double[], double[]> logDensities, int panels = 24)
    {
        var (down, up) = diffusion.Room(from);
        (_diffusion, _from, _logDensities) = (diffusion, from, logDensities);
        var (lower, upper) = (Math.Max(range.Lower, down), Math.Min(range.Upper, up));
        _edges = Generate.LinearSpaced(panels + 1, lower, upper);
        _nodes = Nodes(lower, upper, panels);
        Mass = _nodes.Sum(node => node.Weight);
        Mean = _nodes.Sum(node => node.Weight * node.Rate) / Mass;
        Variance = _nodes.Sum(node => node.Weight * Math.Pow(node.Rate - Mean, 2)) / Mass;
    }

    public double Mass { get; }

    public override double Mean { get; }

    public override double Variance { get; }

    /// <summary>The law of one step of the series.</summary>
    public static TabulatedLaw OfSeries(RateDiffusion diffusion, DensityMethod method, double from, double years)
    {
        const double Deviations = 9;
        double[] LogDensities(double[] rates)
        {
            var series = Expansion.From(diffusion, from, rates, method);
            return [.. rates.Select((_, pair) => series.GuardedLogDensity(pair, years))];
        }

        return new TabulatedLaw(diffusion, from, (-Deviations * Math.Sqrt(years), Deviations * Math.Sqrt(years)), LogDensities);
    }

    public override double LogDensity(double value) =>
        IsBelowRange(value) ? double.NegativeInfinity : _logDensities([value])[0] - Math.Log(Mass);

    public override double Cumulative(double value) => Math.Min(Beyond(-1, value).Sum(node => node.Weight) / Mass, 1);

    public override double MeanPayoff(double sign, double strike) =>
        Beyond(sign, strike).Sum(node => node.Weight * Math.Max(sign * (node.Rate - strike), 0));

    private bool IsBelowRange(double rate) => rate <= 0 && _diffusion.IsPositive;

    /// <summary>The nodes on one side of a rate. The panel that holds it is cut there, so that a payoff's kink costs no accuracy.</summary>
    private IEnumerable<(double Rate, double Weight)> Beyond(double sign, double rate)
    {
        var distance = IsBelowRange(rate) ? double.NegativeInfinity : _diffusion.Distance(_from, rate);
        if (!(distance > _edges[0] && distance < _edges[^1]))
        {
            return (distance > _edges[0]) == (sign < 0) ? _nodes : [];
        }

        var panel = Array.FindLastIndex(_edges, edge => edge < distance);
        return sign < 0
            ? _nodes.Take(panel * Rule.Order).Concat(Nodes(_edges[panel], distance))
            : Nodes(distance, _edges[panel + 1]).Concat(_nodes.Skip((panel + 1) * Rule.Order));
    }

    private (double Rate, double Weight)[] Nodes(double lower, double upper, int panels = 1)
    {
        var (rates, widths, next) = (new double[panels * Rule.Order], new double[panels * Rule.Order], 0);
        foreach (var (distance, width) in Rule.Over(lower, upper, panels))
        {
            rates[next] = _diffusion.Move(_from, distance);
            widths[next] = width * _diffusion.Volatility(rates[next]);
            next++;
        }

        // A node within rounding of an end of the range has no rate, and no mass.
        return
        [
            .. _logDensities(rates).Select((logDensity, node) =>
                Math.Exp(logDensity) * widths[node] is var weight && double.IsFinite(weight) ? (rates[node], weight) : (_from, 0)),
        ];
    }
}
