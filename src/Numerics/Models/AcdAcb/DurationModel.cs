using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Serialization;
using MathNet.Numerics;
using static CalGrid.Numerics.Models.AcdAcb.AcdAcbParameters;

namespace CalGrid.Numerics.Models.AcdAcb;

/// <summary>The form, noise and order of an ACD model.</summary>
internal sealed record DurationSpecification(DurationForm Form, DurationNoise Noise, int DurationLags, int PsiLags)
{
    public IReadOnlyDictionary<string, string> Choices => new Dictionary<string, string>
    {
        [AcdAcbSettings.Form.Name] = Json.NameOf(Form),
        [AcdAcbSettings.Durations.Name] = Json.NameOf(Noise),
        [AcdAcbSettings.DurationLags.Name] = Text.Of(DurationLags),
        [AcdAcbSettings.PsiLags.Name] = Text.Of(PsiLags),
    };

    public IReadOnlyList<string> Names =>
    [
        Omega,
        .. Lagged(Alpha, DurationLags),
        .. Lagged(Beta, PsiLags),
        .. Noise == DurationNoise.Weibull ? [Shape] : Array.Empty<string>(),
    ];

    public static IEnumerable<DurationSpecification> Grid(SettingValues settings) =>
        from form in settings.GetAll(AcdAcbSettings.Form)
        from noise in settings.GetAll(AcdAcbSettings.Durations)
        from durationLags in settings.GetAll(AcdAcbSettings.DurationLags)
        from psiLags in settings.GetAll(AcdAcbSettings.PsiLags)
        select new DurationSpecification(form, noise, durationLags, psiLags);

    /// <param name="values">The parameters, in the order of <see cref="Names"/>.</param>
    public DurationModel With(double[] values) =>
        new(Form, values[0], values[1..(1 + DurationLags)], values[(1 + DurationLags)..(1 + DurationLags + PsiLags)])
        {
            Shape = Noise == DurationNoise.Weibull ? values[^1] : 1,
        };
}

/// <summary>psi' = omega + sum of alpha x + sum of beta psi, where x is a duration (ACD) or its logarithm (Log-ACD).</summary>
internal sealed record DurationModel(DurationForm Form, double Omega, double[] Alphas, double[] Betas)
{
    /// <summary>gamma: a duration survives t with probability exp(-(t / scale)^gamma).</summary>
    public double Shape { get; init; } = 1;

    public double Persistence => Alphas.Sum() + Betas.Sum();

    /// <summary>ln Gamma(1 + 1/gamma): the log of a duration's expectation over its scale.</summary>
    public double LogMeanOverScale => SpecialFunctions.GammaLn(1 + (1 / Shape));

    /// <summary>The expectation of x - psi. In Log-ACD it is not zero, since the log of a mean exceeds the mean of the log.</summary>
    public double MeanSurprise => Form == DurationForm.Log ? (-Constants.EulerMascheroni / Shape) - LogMeanOverScale : 0;

    public double StationaryPsi => (Omega + (Alphas.Sum() * MeanSurprise)) / (1 - Persistence);

    public double InputOf(double duration) => Form == DurationForm.Log ? Math.Log(duration) : duration;

    public double LogScale(double psi) => (Form == DurationForm.Log ? psi : Math.Log(psi)) - LogMeanOverScale;

    /// <summary>The whole length of a duration that has lasted <paramref name="age"/>, given its remaining integrated hazard.</summary>
    public double Duration(double psi, double age, double hazard)
    {
        var scale = Math.Exp(LogScale(psi));
        return Math.Max(age, scale * Math.Pow(Math.Pow(age / scale, Shape) + hazard, 1 / Shape));
    }

    public double NextPsi(ReadOnlySpan<double> inputs, ReadOnlySpan<double> psis) =>
        Omega + Lags.Weigh(Alphas, inputs) + Lags.Weigh(Betas, psis);
}
