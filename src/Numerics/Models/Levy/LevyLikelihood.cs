using System.Collections.ObjectModel;
using CalGrid.Numerics.Estimation;

namespace CalGrid.Numerics.Models.Levy;

/// <summary>The likelihood of independent increments. Each law says where its parameters are sought.</summary>
internal abstract class LevyLikelihood(LevyModel model, LevySample sample) : Likelihood
{
    public override IReadOnlyDictionary<string, string> Choices => ReadOnlyDictionary<string, string>.Empty;

    public override int Observations => sample.Returns.Length;

    protected double Step => sample.Step;

    protected double Deviation => sample.Deviation;

    public override double Evaluate(double[] parameters, Span<double> gradient, Span<double> outerProducts)
    {
        var density = model.CreateLaw(parameters).Over(sample.Step, sample.Mean);
        var score = new double[gradient.Length];
        var sum = 0.0;
        foreach (var value in sample.Returns)
        {
            sum += density.LogDensity(value, score);
            AddScore(score, gradient, outerProducts);
        }

        return sum;
    }
}
