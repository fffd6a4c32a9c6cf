using System.Numerics.Tensors;
using CalGrid.Numerics.Functions;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Pricing;
using CalGrid.Numerics.Statistics;
using MathNet.Numerics;
using MathNet.Numerics.Interpolation;

namespace CalGrid.Numerics.Models.SmileSurface;

/// <summary>
/// The surface from one smile (section 2). At its expiry T the price is f(W) = Q(N(W / sqrt T)), with Q the smile's quantile
/// function, and before that s(W, t) is the mean of f. The paper's way beyond T undoes a Gaussian blur and is not used:
/// there the price moves on lognormally, at the smile's volatility at the money.
/// </summary>
internal sealed class SmileMap(LognormalMixture law) : PriceMap
{
    // f is tabulated in W / sqrt T. A curve holds the inner part of the table, and the rest feeds its smoothing.
    private const double Spacing = 0.025;
    private const int InnerASide = 480;
    private const int Margin = 400;

    private readonly Lazy<double[]> _payoff = new(() => Tabulate(law));

    public override double Horizon => law.Expiry;

    public override double LaterVolatility { get; } =
        ImpliedVolatility.Of(new Contract(1, law.Expiry, OptionType.Call), new FlatMarket(1, 0, 0), law.MeanPayoff(1, 1))
        ?? law.Volatilities[0];

    public override PriceCurve At(double time)
    {
        var kernel = Kernel(Math.Max(1 - (time / Horizon), 0) / (Spacing * Spacing));
        var logs = new double[(2 * InnerASide) + 1];
        for (var node = 0; node < logs.Length; node++)
        {
            logs[node] = Math.Log(
                TensorPrimitives.Dot<double>(kernel, _payoff.Value.AsSpan(Margin + node - (kernel.Length / 2), kernel.Length)));
        }

        var reach = InnerASide * Spacing * Math.Sqrt(Horizon);
        return new Curve(this, Generate.LinearSpaced(logs.Length, -reach, reach), logs, time);
    }

    private static double[] Tabulate(LognormalMixture law)
    {
        var logs = new double[(2 * (InnerASide + Margin)) + 1];
        for (var node = 0; node < logs.Length; node++)
        {
            logs[node] = law.LogQuantile((node - InnerASide - Margin) * Spacing, node < 2 ? 0 : (2 * logs[node - 1]) - logs[node - 2]);
        }

        return Array.ConvertAll(logs, Math.Exp);
    }

    // The trapezoid rule for a normal variable with this variance in nodes. Under one node, three weights give its variance.
    private static double[] Kernel(double variance)
    {
        if (variance < 0.6)
        {
            return [variance / 2, 1 - variance, variance / 2];
        }

        var side = (int)Math.Min(Math.Ceiling(10 * Math.Sqrt(variance)), Margin);
        double[] weights = [.. Enumerable.Range(-side, (2 * side) + 1).Select(node => Math.Exp(-node * node / (2 * variance)))];
        TensorPrimitives.Divide(weights, weights.Sum(), weights);
        return weights;
    }

    /// <summary>
    /// A spline of ln s. Beyond the table, twelve deviations out, it runs straight, so the volatility stays as it is there.
    /// </summary>
    private sealed class Curve(SmileMap map, double[] motions, double[] logs, double time) : PriceCurve
    {
        private const double Deviations = 9;
        private const double PanelWidth = 0.5;

        private static readonly GaussPanels Rule = new(6);

        private readonly CubicSpline _spline = CubicSpline.InterpolateNaturalSorted(motions, logs);

        public override double Value(double motion)
        {
            var inside = Math.Clamp(motion, motions[0], motions[^1]);
            return Math.Exp(_spline.Interpolate(inside) + (inside == motion ? 0 : (motion - inside) * Slope(inside)));
        }

        public override double LocalVolatility(double motion) => time > map.Horizon ? map.LaterVolatility : Slope(motion);

        public override double Invert(double share)
        {
            var (log, found) = (Math.Log(share), Array.BinarySearch(logs, Math.Log(share)));
            var node = Math.Clamp(found < 0 ? ~found : found, 1, logs.Length - 1);
            var motion = double.Lerp(motions[node - 1], motions[node], (log - logs[node - 1]) / (logs[node] - logs[node - 1]));
            for (var polish = 0; polish < 2 && motion > motions[0] && motion < motions[^1]; polish++)
            {
                motion = Math.Clamp(motion + ((log - _spline.Interpolate(motion)) / Slope(motion)), motions[node - 1], motions[node]);
            }

            return motion;
        }

        // The integral over W starts at the kink of the payoff.
        public override double MeanPayoff(double sign, double strike, double start, double startTime)
        {
            var root = Math.Sqrt(Math.Min(time, map.Horizon) - startTime);
            var later = map.LaterVolatility * Math.Sqrt(Math.Max(time - map.Horizon, 0));
            var reach = Deviations + (root * Slope(start + (3 * root)));
            var kink = Math.Clamp((Invert(strike) - start) / root, -reach, reach);
            double Integrand(double normal) =>
                StandardNormal.Density(normal) * Black.Undiscounted(sign, Value(start + (root * normal)), strike, later);
            return Integrate(Integrand, kink, sign * reach) + (later > 0 ? Integrate(Integrand, kink, -sign * reach) : 0);
        }

        private static double Integrate(Func<double, double> integrand, double from, double to)
        {
            var sum = 0.0;
            foreach (var (position, weight) in Rule.Over(from, to, (int)Math.Ceiling(Math.Abs(to - from) / PanelWidth)))
            {
                sum += weight * integrand(position);
            }

            return sum;
        }

        private double Slope(double motion) => Math.Max(_spline.Differentiate(Math.Clamp(motion, motions[0], motions[^1])), 1e-6);
    }
}
