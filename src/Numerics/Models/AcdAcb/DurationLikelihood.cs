using CalGrid.Numerics.Estimation;
using MathNet.Numerics;

namespace CalGrid.Numerics.Models.AcdAcb;

/// <summary>The recent past of the durations, newest first.</summary>
/// <param name="Psis">psi of the running duration, then of those before it.</param>
/// <param name="Inputs">The finished durations, or in Log-ACD their logarithms.</param>
internal sealed record DurationState(double[] Psis, double[] Inputs);

/// <summary>The likelihood of the durations. Before the sample, psi and the durations stand at the sample's means.</summary>
internal sealed class DurationLikelihood : Likelihood
{
    private const double LargestPersistence = 0.9999;

    private readonly double[] _logDurations;
    private readonly double[] _inputs;
    private readonly double _meanPsi;
    private readonly double _meanInput;
    private readonly double? _firstPsi;
    private readonly double _logJacobian;

    /// <param name="logJacobian">A constant to add to the log-likelihood.</param>
    public DurationLikelihood(DurationSpecification specification, double[] durations, double? firstPsi = null, double logJacobian = 0)
    {
        Specification = specification;
        _logDurations = Array.ConvertAll(durations, Math.Log);
        _inputs = IsLog ? _logDurations : durations;
        _meanPsi = IsLog ? Math.Log(durations.Average()) : durations.Average();
        _meanInput = _inputs.Average();
        (_firstPsi, _logJacobian) = (firstPsi, logJacobian);
        Unknowns = [.. specification.Names.Select(Describe)];
    }

    public DurationSpecification Specification { get; }

    public override IReadOnlyDictionary<string, string> Choices => Specification.Choices;

    public override IReadOnlyList<Unknown> Unknowns { get; }

    public override int Observations => _inputs.Length;

    public override IReadOnlyList<Constraint> Constraints =>
    [
        new("alpha + beta < 1", values => LargestPersistence - Specification.With(values).Persistence),
        new("alpha + beta > -1", values => LargestPersistence + Specification.With(values).Persistence),
        new("|beta| < 1", values => (LargestPersistence * LargestPersistence) - Math.Pow(Specification.With(values).Betas.Sum(), 2)),
    ];

    private bool IsLog => Specification.Form == DurationForm.Log;

    public override double[] Start(Func<double> position)
    {
        var alpha = Specification.DurationLags > 0 ? StartGrid.Geometric(0.03, 0.4, position()) : 0;
        var beta = Specification.PsiLags > 0 ? (1 - alpha) * (1 - StartGrid.Geometric(0.02, 1, position())) : 0;
        var omega = ((1 - beta) * _meanPsi) - (alpha * _meanInput);
        var shape = StartGrid.Geometric(0.4, 1.4, position());
        return
        [
            .. Specification.Names.Select(name => name switch
            {
                AcdAcbParameters.Omega => omega,
                AcdAcbParameters.Alpha => alpha,
                AcdAcbParameters.Beta => beta,
                AcdAcbParameters.Shape => shape,
                _ => 0,
            }),
        ];
    }

    public override Nesting NestingIn(Likelihood wider)
    {
        var (own, other) = (Specification, ((DurationLikelihood)wider).Specification);
        if (own.Form != other.Form || own.Names.Except(other.Names).Any())
        {
            return Nesting.None;
        }

        // ACD weights may not be negative, and without a past duration the weights on psi are not identified.
        var dropsLags = own with { Noise = other.Noise } != other;
        return dropsLags && (!IsLog || own.DurationLags == 0) ? Nesting.Boundary : Nesting.Interior;
    }

    public override double Evaluate(double[] parameters, Span<double> gradient, Span<double> outerProducts) =>
        Filter(parameters, gradient, outerProducts, []).Value;

    /// <summary>The state after the sample, and each (duration / scale)^gamma, which is a unit exponential if the model is right.</summary>
    public (DurationState State, double[] Hazards) Residuals(double[] parameters)
    {
        var hazards = new double[Observations];
        return (Filter(parameters, [], [], hazards).State, hazards);
    }

    private Unknown Describe(string name) => name switch
    {
        AcdAcbParameters.Omega when IsLog => new(name, -100, 100) { Scale = 10 },
        AcdAcbParameters.Omega => new(name, 1e-8 * _meanPsi, 100 * _meanPsi) { Scale = _meanPsi },
        AcdAcbParameters.Shape => new(name, 0.05, 20) { IsLogarithmic = true },
        _ => IsLog ? new(name, -3, 3) : new(name, 0, 1),
    };

    private (double Value, DurationState State) Filter(
        double[] parameters, Span<double> gradient, Span<double> outerProducts, Span<double> hazards)
    {
        var model = Specification.With(parameters);
        var (shape, logShape, logMeanOverScale) = (model.Shape, Math.Log(model.Shape), model.LogMeanOverScale);
        var logScaleByShape = SpecialFunctions.DiGamma(1 + (1 / shape)) / (shape * shape);
        var psis = Lags.Filled(model.Betas.Length, _firstPsi ?? _meanPsi);
        var inputs = Lags.Filled(model.Alphas.Length, _meanInput);
        var psiGradients = new double[psis.Length * gradient.Length];
        var score = new double[gradient.Length];
        var sum = _logJacobian;
        for (var index = 0; index < _inputs.Length; index++)
        {
            // The term is ln(gamma z / d) - z, with z = (d / scale)^gamma.
            var logRatio = _logDurations[index] + logMeanOverScale - (IsLog ? psis[0] : Math.Log(psis[0]));
            var hazard = Math.Exp(shape * logRatio);
            sum += logShape + (shape * logRatio) - _logDurations[index] - hazard;
            Lags.Push(inputs, _inputs[index]);
            if (!hazards.IsEmpty)
            {
                hazards[index] = hazard;
            }

            if (!gradient.IsEmpty)
            {
                Array.Clear(score);
                Lags.AddGradient(score, shape * (hazard - 1) / (IsLog ? 1 : psis[0]), psiGradients, 0);
                score[^1] += Specification.Noise == DurationNoise.Weibull
                    ? (1 / shape) + ((1 - hazard) * (logRatio - (shape * logScaleByShape)))
                    : 0;
                AddScore(score, gradient, outerProducts);
                AdvanceGradients(model, inputs, psis, psiGradients, score);
            }

            Lags.Push(psis, model.NextPsi(inputs, psis));
        }

        return (sum, new DurationState(psis, inputs));
    }

    private static void AdvanceGradients(DurationModel model, double[] inputs, double[] psis, double[] psiGradients, Span<double> next)
    {
        next.Clear();
        next[0] = 1;
        inputs.AsSpan(0, model.Alphas.Length).CopyTo(next[1..]);
        psis.AsSpan(0, model.Betas.Length).CopyTo(next[(1 + model.Alphas.Length)..]);
        for (var lag = 0; lag < model.Betas.Length; lag++)
        {
            Lags.AddGradient(next, model.Betas[lag], psiGradients, lag);
        }

        Lags.Push(psiGradients, next);
    }
}
