using CalGrid.Numerics.Functions;

namespace CalGrid.Numerics.Statistics;

/// <summary>
/// A distribution function that has no closed form, integrated once from its density. It is tabulated in
/// u = asinh((x - centre) / width), and read by cubic Hermite interpolation to about 1e-9.
/// </summary>
internal sealed class CumulativeTable
{
    private const double Spacing = 1.0 / 64;

    private static readonly GaussPanels Rule = new(3);

    private readonly double _centre;
    private readonly double _width;
    private readonly double[] _values;
    private readonly double[] _slopes;

    /// <param name="centre">Where the density peaks.</param>
    /// <param name="width">The scale on which it changes there.</param>
    /// <param name="reach">The range of u on each side that holds all the mass.</param>
    public CumulativeTable(Func<double, double> logDensity, double centre, double width, double reach)
    {
        var half = (int)Math.Ceiling(reach / Spacing);
        double Slope(double node)
        {
            var u = (node - half) * Spacing;
            return Math.Exp(logDensity(centre + (width * Math.Sinh(u)))) * width * Math.Cosh(u) * Spacing;
        }

        (_centre, _width) = (centre, width);
        _slopes = [.. Enumerable.Range(0, (2 * half) + 1).Select(node => Slope(node))];
        _values = new double[_slopes.Length];
        for (var node = 1; node < _values.Length; node++)
        {
            _values[node] = _values[node - 1];
            foreach (var (position, weight) in Rule.Over(node - 1, node, 1))
            {
                _values[node] += weight * Slope(position);
            }
        }
    }

    public double At(double value)
    {
        var last = _values.Length - 1;
        var position = Math.Clamp((Math.Asinh((value - _centre) / _width) / Spacing) + (last / 2), 0, last);
        var node = Math.Min((int)position, last - 1);
        var share = position - node;
        var rise = _values[node + 1] - _values[node];
        var bend = ((1 - share) * (_slopes[node] - rise)) - (share * (_slopes[node + 1] - rise));
        return Math.Clamp((_values[node] + (share * (rise + ((1 - share) * bend)))) / _values[last], 0, 1);
    }
}
