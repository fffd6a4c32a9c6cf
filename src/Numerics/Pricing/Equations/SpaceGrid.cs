namespace CalGrid.Numerics.Pricing.Equations;

/// <summary>The rising nodes of a finite-difference scheme in one space variable.</summary>
internal class SpaceGrid(double[] nodes)
{
    public double[] Nodes => nodes;

    /// <summary>
    /// Points uniform in asinh(x / core) that include 0 and reach at least as far as asked. Twice the fineness halves every cell,
    /// which Richardson's extrapolation needs.
    /// </summary>
    /// <param name="lowest">Not positive, as <paramref name="highest"/> is not negative.</param>
    public static double[] Stretched(double lowest, double highest, double core, int cells, int fineness)
    {
        var (from, to) = (Math.Asinh(lowest / core), Math.Asinh(highest / core));
        var spacing = (to - from) / cells;
        var below = (int)Math.Ceiling(-from / spacing) * fineness;
        var above = (int)Math.Ceiling(to / spacing) * fineness;
        return AroundZero(below, above, core, spacing / fineness);
    }

    /// <summary>0, and so many points on each side of it at this spacing in asinh(x / core).</summary>
    public static double[] AroundZero(int below, int above, double core, double spacing) =>
        [.. Enumerable.Range(-below, below + above + 1).Select(node => core * Math.Sinh(node * spacing))];

    /// <summary>The weights of the cubic through four neighbouring nodes, and the first of those nodes.</summary>
    public int Interpolate(double at, Span<double> weights)
    {
        var found = Array.BinarySearch(nodes, at);
        var first = Math.Clamp((found < 0 ? ~found : found) - 2, 0, nodes.Length - 4);
        for (var own = 0; own < 4; own++)
        {
            weights[own] = 1;
            for (var other = 0; other < 4; other++)
            {
                weights[own] *= other == own ? 1 : (at - nodes[first + other]) / (nodes[first + own] - nodes[first + other]);
            }
        }

        return first;
    }

    public double ValueAt(double[] values, double at)
    {
        Span<double> weights = stackalloc double[4];
        var first = Interpolate(at, weights);
        return System.Numerics.Tensors.TensorPrimitives.Dot<double>(weights, values.AsSpan(first, 4));
    }

    /// <summary>
    /// max(sign * (x - strike), 0) at each node. Where the kink lies in the cell around a node, the cell's mean is taken,
    /// so that the error falls smoothly with the spacing.
    /// </summary>
    public double[] SmoothedPayoff(double sign, double strike)
    {
        var values = Array.ConvertAll(nodes, node => Math.Max(sign * (node - strike), 0));
        for (var node = 1; node < nodes.Length - 1; node++)
        {
            var (left, right) = ((nodes[node - 1] + nodes[node]) / 2, (nodes[node] + nodes[node + 1]) / 2);
            if (strike >= left && strike < right)
            {
                var beyondKink = strike < nodes[node] ? strike - left : right - strike;
                values[node] += beyondKink * beyondKink / (2 * (right - left));
            }
        }

        return values;
    }
}
