using CalGrid.Numerics.Sampling;

namespace CalGrid.Numerics.Models.HiddenMarkov;

/// <summary>Where EM begins, in the units of a <see cref="ScaledSample"/>.</summary>
internal static class StartingPoints
{
    private const double CoefficientSpread = 0.05;
    private const double LeastNoise = 0.5;
    private const double GreatestNoise = 2.5;
    private const double LeastStay = 0.85;
    private const double GreatestStay = 0.99;

    /// <summary>Identical experts of unit noise, all equally likely.</summary>
    public static double[] Neutral(ExpertLayout layout)
    {
        var point = new double[layout.Length];
        point.AsSpan(layout.Noise(0), layout.Experts).Fill(1);
        point.AsSpan(layout.Transition(0, 0)).Fill(1.0 / layout.Experts);
        return point;
    }

    /// <summary>Small random coefficients, noise levels spread around the sample's scale, and regimes that tend to last.</summary>
    public static double[] Draw(ExpertLayout layout, RandomStream random)
    {
        var point = Neutral(layout);
        for (var expert = 0; expert < layout.Experts; expert++)
        {
            for (var regressor = 0; regressor < layout.Regressors; regressor++)
            {
                point[layout.Coefficient(expert, regressor)] = CoefficientSpread * random.NextNormal();
            }

            point[layout.Noise(expert)] = Math.Exp(random.NextUniform(Math.Log(LeastNoise), Math.Log(GreatestNoise)));
            if (!layout.IsMixture && layout.Experts > 1)
            {
                var stay = random.NextUniform(LeastStay, GreatestStay);
                point.AsSpan(layout.Transition(expert, 0), layout.Experts).Fill((1 - stay) / (layout.Experts - 1));
                point[layout.Transition(expert, expert)] = stay;
            }
        }

        return point;
    }
}
