using CalGrid.Numerics.Estimation;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace CalGrid.Numerics.Models.HiddenMarkov.Networks;

/// <summary>Standard errors of linear experts from differences of the exact gradient, carried over by the delta method.</summary>
internal sealed class NetworkInformation(INetworkKernel kernel, NetworkLayout layout, double[] optimum)
{
    private const double Step = 1e-5;

    // Beyond these the tails are as thin or as fat as they may be. No error applies there.
    private const double LeastNu = 2.11;
    private const double GreatestNu = 150;

    /// <summary>Null if the optimum is not a strict maximum, or has tanh units, whose weights can be swapped and flipped.</summary>
    public ExpertParameters? StandardErrors(Func<double[], ExpertParameters> modelOf)
    {
        if (layout.Networks.Any(network => network.Units > 0))
        {
            return null;
        }

        var free = Enumerable.Range(0, layout.Length).Where(entry => !layout.IsHeld[entry]).Except(Unmeasured()).ToList();
        var axes = free.Select(entry => Generate.Impulse(layout.Length, 1, entry));
        var information = Curvature.Along(optimum, axes, Step, points => points.Select(point => Gradient(point, free)));
        if (Curvature.Invert(information) is not { } covariance)
        {
            return null;
        }

        var origin = modelOf(optimum);
        var moved = free.ConvertAll(entry => modelOf(Moved(entry, Step)));
        var errors = ObservedInformation.Propagate(covariance / (Step * Step), origin, moved);
        double[] OffBoundary(double[] chances, double[] own) =>
            [.. chances.Zip(own, (chance, error) => Math.Min(chance, 1 - chance) < 1e-6 ? double.NaN : error)];
        return errors with { Transition = [.. origin.Transition.Zip(errors.Transition, OffBoundary)] };
    }

    /// <summary>The entries on a boundary, and the largest logit of each row, which the others are measured from.</summary>
    private List<int> Unmeasured()
    {
        kernel.Load(0, optimum);
        kernel.Iterate();
        var experts = Enumerable.Range(0, layout.Experts.Length).ToList();
        var entries = experts
            .Where(expert => layout.IsStudent && layout.NuAt(optimum, expert).Value is < LeastNu or > GreatestNu)
            .Select(layout.Nu)
            .ToList();
        foreach (var from in layout.Gate is null ? experts : [0])
        {
            var row = new double[experts.Count];
            layout.TransitionsAt(optimum, from, row);
            var largest = experts.MaxBy(to => row[to]);
            entries.AddRange(experts
                .Where(to => to == largest || row[to] * kernel.Occupancy(0, from) < ObservedInformation.FewestTransitions)
                .Select(to => layout.Transition(from, to)));
        }

        return entries;
    }

    private double[] Moved(int entry, double shift) => [.. optimum.Select((value, index) => index == entry ? value + shift : value)];

    private Vector<double> Gradient(double[] point, List<int> free)
    {
        kernel.Load(0, point);
        kernel.Iterate();
        return Vector<double>.Build.DenseOfEnumerable(free.Select(entry => kernel.Gradient(0, entry)));
    }
}
