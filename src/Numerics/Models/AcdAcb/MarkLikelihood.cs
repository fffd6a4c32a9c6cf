using CalGrid.Numerics.Estimation;

namespace CalGrid.Numerics.Models.AcdAcb;

/// <summary>The recent past of the directions, newest first.</summary>
/// <param name="Logits">The logit of an up-move at the next event, then at those before it.</param>
/// <param name="Marks">The directions of the past events: 1 up, 0 down.</param>
internal sealed record MarkState(double[] Logits, double[] Marks);

/// <summary>The likelihood of the directions. Before the sample, pi and the marks stand at the sample's share of up-moves.</summary>
internal sealed class MarkLikelihood(MarkSpecification specification, double[] marks, double? firstPi = null) : Likelihood
{
    private const double LargestFeedback = 0.999;

    // Half an event each way keeps the logit finite when all moves go one way.
    private readonly double _upShare = (marks.Sum() + 0.5) / (marks.Length + 1);

    public override IReadOnlyDictionary<string, string> Choices => specification.Choices;

    public override IReadOnlyList<Unknown> Unknowns { get; } = [.. specification.Names.Select(name => new Unknown(name, -8, 8))];

    public override int Observations => marks.Length;

    /// <summary>
    /// A logit passes kappa + beta pi (1 - pi) of a change on to the next. At 1 or more in size the filter turns chaotic.
    /// </summary>
    public override IReadOnlyList<Constraint> Constraints =>
    [
        new("acbKappa < 1", values => LargestFeedback - Feedback(values, 0)),
        new("acbKappa > -1", values => LargestFeedback + Feedback(values, 0)),
        new("acbKappa + acbBeta / 4 < 1", values => LargestFeedback - Feedback(values, 0.25)),
        new("acbKappa + acbBeta / 4 > -1", values => LargestFeedback + Feedback(values, 0.25)),
    ];

    public override double[] Start(Func<double> position)
    {
        var alpha = specification.MarkLags > 0 ? double.Lerp(-1.1, 0.9, position()) : 0;
        var kappa = specification.LogitLags > 0 ? double.Lerp(-0.9, 0.9, position()) : 0;
        var omega = ((1 - kappa) * MarkModel.Logit(_upShare)) - (alpha * _upShare);
        return
        [
            .. specification.Names.Select(name => name switch
            {
                AcdAcbParameters.MarkOmega => omega,
                AcdAcbParameters.MarkAlpha => alpha,
                AcdAcbParameters.MarkKappa => kappa,
                _ => 0,
            }),
        ];
    }

    // Without a past direction the logit is constant, so the weights on pi and the logit are not identified.
    public override Nesting NestingIn(Likelihood wider) =>
        specification.Names.Except(wider.Unknowns.Select(unknown => unknown.Name)).Any() ? Nesting.None
        : specification.MarkLags == 0 ? Nesting.Boundary
        : Nesting.Interior;

    public override double Evaluate(double[] parameters, Span<double> gradient, Span<double> outerProducts) =>
        Filter(parameters, gradient, outerProducts, []).Value;

    /// <summary>The state after the sample, and each mark less its probability, in standard deviations.</summary>
    public (MarkState State, double[] Surprises) Residuals(double[] parameters)
    {
        var surprises = new double[Observations];
        return (Filter(parameters, [], [], surprises).State, surprises);
    }

    private static void AdvanceGradients(
        MarkModel model, MarkState past, double[] probabilities, double[] logitGradients, Span<double> next)
    {
        next[0] = 1;
        past.Marks.AsSpan(0, model.Alphas.Length).CopyTo(next[1..]);
        probabilities.AsSpan(0, model.Betas.Length).CopyTo(next[(1 + model.Alphas.Length)..]);
        past.Logits.AsSpan(0, model.Kappas.Length).CopyTo(next[(1 + model.Alphas.Length + model.Betas.Length)..]);
        for (var lag = 0; lag < probabilities.Length; lag++)
        {
            var throughPi = lag < model.Betas.Length ? model.Betas[lag] * probabilities[lag] * (1 - probabilities[lag]) : 0;
            Lags.AddGradient(next, throughPi + (lag < model.Kappas.Length ? model.Kappas[lag] : 0), logitGradients, lag);
        }

        Lags.Push(logitGradients, next);
    }

    private double Feedback(double[] values, double slopeOfPi)
    {
        var model = specification.With(values);
        return model.Kappas.Sum() + (slopeOfPi * model.Betas.Sum());
    }

    private (double Value, MarkState State) Filter(
        double[] parameters, Span<double> gradient, Span<double> outerProducts, Span<double> surprises)
    {
        var model = specification.With(parameters);
        var probabilities = Lags.Filled(Math.Max(model.Betas.Length, model.Kappas.Length), firstPi ?? _upShare);
        var state = new MarkState(Array.ConvertAll(probabilities, MarkModel.Logit), Lags.Filled(model.Alphas.Length, _upShare));
        var logitGradients = new double[probabilities.Length * gradient.Length];
        var score = new double[gradient.Length];
        var sum = 0.0;
        for (var index = 0; index < marks.Length; index++)
        {
            var (mark, pi) = (marks[index], probabilities[0]);
            sum += Math.Log(mark > 0 ? pi : 1 - pi);
            Lags.Push(state.Marks, mark);
            if (!surprises.IsEmpty)
            {
                surprises[index] = mark == pi ? 0 : (mark - pi) / Math.Sqrt(pi * (1 - pi));
            }

            if (!gradient.IsEmpty)
            {
                Array.Clear(score);
                Lags.AddGradient(score, mark - pi, logitGradients, 0);
                AddScore(score, gradient, outerProducts);
                AdvanceGradients(model, state, probabilities, logitGradients, score);
            }

            Lags.Push(state.Logits, model.NextLogit(state.Marks, probabilities, state.Logits));
            Lags.Push(probabilities, MarkModel.Probability(state.Logits[0]));
        }

        return (sum, state);
    }
}
