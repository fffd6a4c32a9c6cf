using CalGrid.Numerics.Modeling;

namespace CalGrid.Numerics.Models;

/// <summary>Every model that CalGrid has. A new model is its folder and one line here.</summary>
public static class Catalog
{
    private static readonly Model[] Entries =
    [
        new HiddenMarkov.HiddenMarkovExperts(),
        new HiddenMarkov.GatedExperts(),
        new HiddenMarkov.GaussianMixture(),
        new Gaussian.GaussianModel(),
        new Garch.GarchModel(Garch.Recursions.VarianceKind.Garch),
        new Garch.GarchModel(Garch.Recursions.VarianceKind.Gjr),
        new Garch.GarchModel(Garch.Recursions.VarianceKind.Egarch),
        new Garch.GarchModel(Garch.Recursions.VarianceKind.Aparch),
        new Levy.VarianceGammaModel(),
        new Levy.NormalInverseGaussianModel(),
        new Pool.PoolModel(),
        new Diffusions.BlackScholesModel(),
        new Diffusions.CevModel(),
        new Subordinated.TriModel(),
        new Subordinated.EtriModel(),
        new Subordinated.BinModel(),
        new Subordinated.CclModel(),
        new AcdAcb.AcdAcbModel(),
        new Ctrw.CtrwModel(),
        new Levy.Options.CgymModel(),
        new Levy.Options.NormalJumpsModel(),
        new Levy.Options.ExponentialJumpsModel(),
        new LocalVolatility.LocalVolatilityModel(),
        new SmileSurface.SmileSurfaceModel(),
        new MarkovChain.MarkovChainModel(),
        new WeightedPaths.WeightedMonteCarloModel(),
        new ShortRate.VasicekModel(),
        new ShortRate.CirModel(),
        new ShortRate.CklsModel(),
        new ShortRate.InverseCirModel(),
        new ShortRate.NonlinearDriftModel(),
        new Curves.DiscountCurveModel(),
        new Mortgages.HullWhiteModel(),
        new Curves.TwoFactorGaussianModel(),
        new Libor.LiborMarketModel(),
    ];

    /// <summary>The declaration of each model.</summary>
    public static IReadOnlyList<ModelInfo> Models => [.. Entries.Select(model => model.Info)];

    internal static IReadOnlyList<Model> All => Entries;

    /// <exception cref="InputException">No model has this id.</exception>
    internal static Model Find(string id) =>
        Entries.FirstOrDefault(model => model.Id.Equals(id.Replace('_', '-'), StringComparison.OrdinalIgnoreCase))
        ?? throw Spelling.Unknown("model", id, Entries.Select(model => model.Id));

    /// <summary>The model, or its side that is fitted to quotes if it has two.</summary>
    internal static Model FindPricer(string id) => Find(id).Sides[^1];

    /// <summary>The side of its model that made a fit.</summary>
    internal static Model Of(Fit fit) => fit.Rmse is null ? Find(fit.Model) : FindPricer(fit.Model);
}
