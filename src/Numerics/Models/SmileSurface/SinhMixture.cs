using CalGrid.Numerics.Functions;
using CalGrid.Numerics.Optimization;
using CalGrid.Numerics.Statistics;

namespace CalGrid.Numerics.Models.SmileSurface;

/// <summary>
/// s = sum of weight exp(-theta^2 t / 2) sinh(theta (W - L)) / sinh(-theta L) (eq. 14), absorbed at W = L.
/// One atom is the arcsinh-normal model, and it holds at any horizon.
/// </summary>
/// <param name="floor">L, which is negative.</param>
internal sealed class SinhMixture(double floor, double[] thetas, double[] weights) : PriceMap
{
    public override double Floor => floor;

    public override PriceCurve At(double time) => new Curve(floor, thetas, weights, time);

    private sealed class Curve(double floor, double[] thetas, double[] weights, double time) : PriceCurve
    {
        // At zero the volatility is infinite.
        private const double LargestVolatility = 100;

        public override double Value(double motion) => motion <= floor ? 0 : Sums(motion, time).Value;

        public override double LocalVolatility(double motion)
        {
            var (value, slope) = Sums(Math.Max(motion, floor), time);
            return Math.Min(slope / value, LargestVolatility);
        }

        // ln s is nearly straight far from the floor and s is near it, so Newton steps on ln s are kept in a bracket.
        public override double Invert(double share) =>
            BracketedNewton.Solve(new LogValue(this, floor, time, share), 0, floor, double.PositiveInfinity);

        // The formula of section 4.2, for any number of atoms. The put follows by parity, so it includes the strike paid on default.
        public override double MeanPayoff(double sign, double strike, double start, double startTime)
        {
            var (root, height, kink) = (Math.Sqrt(time - startTime), start - floor, Invert(strike) - floor);
            var (direct, reflected) = ((height - kink) / root, (-height - kink) / root);
            var call = -strike * (StandardNormal.Cumulative(direct) - StandardNormal.Cumulative(reflected));
            for (var atom = 0; atom < thetas.Length; atom++)
            {
                double Pair(double shift) => StandardNormal.Cumulative(direct + shift) + StandardNormal.Cumulative(reflected - shift);
                var shift = thetas[atom] * root;
                call += Rising(atom, start, startTime) * (Pair(shift) - (Math.Exp(-2 * thetas[atom] * height) * Pair(-shift)));
            }

            var gain = Sums(start, startTime).Value - strike;
            return Math.Max(call, Math.Max(gain, 0)) - (sign > 0 ? 0 : gain);
        }

        // The rising exponential of an atom's sinh, written so that a large theta L does not overflow.
        private double Rising(int atom, double motion, double at) =>
            weights[atom] * Math.Exp(thetas[atom] * (motion - (thetas[atom] * at / 2))) / -Elementary.ExpM1(2 * thetas[atom] * floor);

        private (double Value, double Slope) Sums(double motion, double at)
        {
            var (value, slope) = (0.0, 0.0);
            for (var atom = 0; atom < thetas.Length; atom++)
            {
                var (rising, falling) = (Rising(atom, motion, at), Elementary.ExpM1(-2 * thetas[atom] * (motion - floor)));
                value -= rising * falling;
                slope += rising * thetas[atom] * (2 + falling);
            }

            return (value, slope);
        }

        private readonly struct LogValue(Curve curve, double floor, double time, double share) : INewtonFunction
        {
            public NewtonStep StepFrom(double point)
            {
                var (value, slope) = curve.Sums(point, time);
                return new(Math.Log(share / value) * value / slope, value < share, Math.Max(1e-13 * (point - floor), -1e-15 * floor));
            }
        }
    }
}
