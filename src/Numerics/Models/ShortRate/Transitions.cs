using System.Numerics.Tensors;
using CalGrid.Numerics.Functions;
using MathNet.Numerics.Integration;

namespace CalGrid.Numerics.Models.ShortRate;

/// <summary>
/// Pairs of rates, each joined by the path x(u), 0 &lt;= u &lt;= 1, that is straight in Y. The paths depend on rho alone, so the mean
/// of each power along them is computed once and serves every drift and sigma. Thread-safe.
/// </summary>
internal sealed class Transitions
{
    private static readonly GaussLegendreRule Rule = new(0, 1, 10);

    // For each node, ln x of every pair; or x itself where rho is 0, since it may then be negative.
    private readonly double[][] _paths;
    private readonly Dictionary<Power, double[][]> _means = [];

    public Transitions(double[] from, double[] to, double rho)
    {
        (Rho, Distances, LogScales) = (rho, new double[to.Length], new double[to.Length]);
        _paths = [.. Enumerable.Range(0, Rule.Order).Select(_ => new double[to.Length])];
        for (var pair = 0; pair < to.Length; pair++)
        {
            var start = rho == 0 ? from[pair] : Math.Log(from[pair]);
            var move = rho == 0 ? to[pair] - start : Elementary.ExpRel(1 - rho, Math.Log(to[pair] / from[pair]));
            Distances[pair] = rho == 0 ? move : move * Math.Exp((1 - rho) * start);
            LogScales[pair] = rho == 0 ? 0 : rho * Math.Log(to[pair]);
            for (var node = 0; node < Rule.Order; node++)
            {
                _paths[node][pair] = start + RateDiffusion.Shrink(rho == 0 ? 0 : 1 - rho, Rule.GetAbscissa(node) * move);
            }
        }
    }

    public double Rho { get; }

    /// <summary>The change of Y over each pair, times sigma.</summary>
    public double[] Distances { get; }

    /// <summary>ln x^rho at the end of each pair.</summary>
    public double[] LogScales { get; }

    /// <summary>For each pair, the mean over u of (u (1 - u))^order times a function, for an order up to 2.</summary>
    public double[] Mean(PowerSum function, int order = 0) => Sum(function, power => MeansOf(power)[order]);

    /// <summary>For each pair, the variance of a function over u.</summary>
    public double[] Variance(PowerSum function)
    {
        var (mean, variance) = (Mean(function), new double[Distances.Length]);
        for (var node = 0; node < Rule.Order; node++)
        {
            var deviation = Sum(function, power => ValuesOf(power, node, new double[mean.Length]));
            TensorPrimitives.Subtract(deviation, mean, deviation);
            TensorPrimitives.Multiply(deviation, deviation, deviation);
            TensorPrimitives.MultiplyAdd(deviation, Rule.GetWeight(node), variance, variance);
        }

        return variance;
    }

    private double[] Sum(PowerSum function, Func<Power, double[]> valuesOf)
    {
        var sum = new double[Distances.Length];
        foreach (var (power, coefficient) in function.Terms)
        {
            TensorPrimitives.MultiplyAdd(valuesOf(power), coefficient, sum, sum);
        }

        return sum;
    }

    private double[][] MeansOf(Power power)
    {
        lock (_means)
        {
            if (!_means.TryGetValue(power, out var means))
            {
                var values = new double[Distances.Length];
                _means[power] = means = [new double[values.Length], new double[values.Length], new double[values.Length]];
                for (var node = 0; node < Rule.Order; node++)
                {
                    var (u, weight) = (Rule.GetAbscissa(node), Rule.GetWeight(node));
                    ValuesOf(power, node, values);
                    foreach (var mean in means)
                    {
                        TensorPrimitives.MultiplyAdd(values, weight, mean, mean);
                        weight *= u * (1 - u);
                    }
                }
            }

            return means;
        }
    }

    private double[] ValuesOf(Power power, int node, double[] values)
    {
        if (Rho == 0)
        {
            TensorPrimitives.Pow(_paths[node], power.Whole, values);
        }
        else
        {
            TensorPrimitives.Multiply(_paths[node], power.Exponent(Rho), values);
            Elementary.Exp(values, values);
        }

        return values;
    }
}
