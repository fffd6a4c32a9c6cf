using CalGrid.Numerics.LinearAlgebra;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Pricing;

namespace CalGrid.Numerics.Models.LocalVolatility;

/// <summary>
/// What the right to exercise early adds: the backward equation solved with it and without it on one grid, so that most of the
/// grid's error cancels. The constraint is met by Ikonen and Toivanen's operator splitting. Values are discounted to today.
/// </summary>
internal static class ExercisePremium
{
    private const int TimeSteps = 120;

    /// <summary>The premium of each contract of one maturity, with its delta and gamma; null where it is best to exercise today.</summary>
    public static OptionValue?[] Of(
        Contract[] contracts, VolatilitySurface surface, ForwardCurve curve, DiffusionGrid grid, CancellationToken cancellation)
    {
        var maturity = contracts[0].Maturity;
        var system = new Tridiagonal(grid.Nodes.Length);
        var volatilities = new double[grid.Nodes.Length];
        var options = Array.ConvertAll(contracts, contract => new Option(contract, grid.Nodes, curve));

        // Steps count the time left, so they are shortest near maturity, where the exercise boundary moves fastest.
        foreach (var step in DiffusionGrid.Steps([maturity], TimeSteps))
        {
            cancellation.ThrowIfCancellationRequested();
            surface.Along(maturity - step.Middle, grid.Nodes, curve.Forward(maturity - step.Middle), volatilities);
            grid.Factorize(system, volatilities, step);
            var (forward, discount) = (curve.Forward(maturity - step.To), curve.Discount(maturity - step.To));
            Array.ForEach(options, option => option.StepBack(system, step, forward, discount));
        }

        return Array.ConvertAll(options, option => option.Premium(curve.Spot));
    }

    private sealed class Option
    {
        private readonly Contract _contract;
        private readonly double[] _nodes;
        private readonly double[] _european;
        private readonly double[] _american;
        private readonly double[] _middle;

        // The rate at which exercise adds value at each node: the constraint's multiplier.
        private readonly double[] _pressure;

        public Option(Contract contract, double[] nodes, ForwardCurve curve)
        {
            var (forward, discount) = (curve.Forward(contract.Maturity), curve.Discount(contract.Maturity));
            _contract = contract;
            _nodes = nodes;
            _european = Array.ConvertAll(nodes, node => discount * contract.Payoff(node * forward));
            _american = [.. _european];
            _middle = new double[nodes.Length];
            _pressure = new double[nodes.Length];
        }

        public void StepBack(Tridiagonal system, TimeStep step, double forward, double discount)
        {
            var (length, implicitness) = (step.Length, step.Implicitness);
            _european.CopyTo(_middle, 0);
            system.Solve(_middle);
            for (var node = 0; node < _nodes.Length; node++)
            {
                _european[node] += (_middle[node] - _european[node]) / implicitness;
                _middle[node] = _american[node] + (implicitness * length * _pressure[node]);
            }

            system.Solve(_middle);
            for (var node = 0; node < _nodes.Length; node++)
            {
                var held = _american[node] + ((_middle[node] - _american[node]) / implicitness) - (length * _pressure[node]);
                _american[node] = Math.Max(held, discount * _contract.Payoff(_nodes[node] * forward));
                _pressure[node] = (_american[node] - held) / length;
            }
        }

        public OptionValue? Premium(double spot)
        {
            var centre = _nodes.Length / 2;
            (double, double) At(int node) => (spot * _nodes[node], _american[node] - _european[node]);
            var isExercised = _pressure[centre] > 0 && _contract.Payoff(spot) > 0;
            return isExercised ? null : OptionValue.Through(At(centre - 1), At(centre), At(centre + 1));
        }
    }
}
