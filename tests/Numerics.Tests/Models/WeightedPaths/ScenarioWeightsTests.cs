using CalGrid.Numerics.Models.WeightedPaths;

namespace CalGrid.Numerics.Tests.Models.WeightedPaths;

/// <summary>The reference cases, whose paths are drawn here by the recipe that they were computed with.</summary>
public sealed class ScenarioWeightsTests
{
    private static readonly double[][] Seven = [[70, 0], [85, 0], [95, 0], [100, 0], [105, 5], [115, 15], [130, 30]];

    private static readonly Desk UsdDem = new(
        1.4887, -0.0164, 0.14, 0.0427, 270, 5000, 180, 1.48, 1.38,
        [
            30, 1, 1.5421, 0.007, 30, 1, 1.531, 0.0093, 30, 1, 1.4872, 0.0234, 30, -1, 1.4479, 0.0092, 30, -1, 1.4371, 0.0069, 60, 1,
            1.5621, 0.0094, 60, 1, 1.5469, 0.0126, 60, 1, 1.4866, 0.0319, 60, -1, 1.4312, 0.0128, 60, -1, 1.4178, 0.01, 90, 1, 1.5764,
            0.0112, 90, 1, 1.558, 0.0149, 90, 1, 1.4856, 0.0378, 90, -1, 1.4197, 0.0153, 90, -1, 1.4038, 0.0114, 180, 1, 1.6025, 0.0141,
            180, 1, 1.5779, 0.0191, 180, 1, 1.4823, 0.0505, 180, -1, 1.3902, 0.0216, 180, -1, 1.3682, 0.0162, 270, 1, 1.6297, 0.0173, 270,
            1, 1.5988, 0.0226, 270, 1, 1.4793, 0.0598, 270, -1, 1.371, 0.0254, 270, -1, 1.3455, 0.019, 30, 1, 0, 1.4814861237771875, 60,
            1, 0, 1.474307204234806, 90, 1, 0, 1.4671630719813293, 180, 1, 0, 1.4459377173276626, 270, 1, 0, 1.4250194285269862,
        ]);

    private static readonly Desk Aol = new(
        128.375, 0.05, 0.86, 0.05, 257, 10000, 159, 130, 70,
        [
            12, 1, 120, 12.125, 12, 1, 130, 7.125, 12, 1, 135, 5.125, 12, 1, 140, 3.625, 12, 1, 145, 2.625, 40, 1, 115, 21.75, 40, 1, 120,
            18.875, 40, 1, 125, 16.25, 40, 1, 135, 12.25, 40, 1, 140, 10.625, 40, 1, 160, 5.5, 68, 1, 100, 35.625, 68, 1, 110, 29, 68, 1,
            115, 25.875, 68, 1, 120, 23.25, 68, 1, 125, 20.875, 68, 1, 135, 17.125, 68, 1, 145, 13.625, 68, 1, 150, 12.25, 68, 1, 170,
            7.625, 68, 1, 175, 6.625, 68, 1, 180, 6, 68, 1, 200, 3.75, 159, 1, 120, 32.625, 159, 1, 125, 30.25, 159, 1, 150, 21.5, 159, 1,
            160, 19, 257, 1, 100, 48.375, 257, 1, 110, 43.375, 257, 1, 120, 38.75, 257, 1, 130, 35.125, 257, 1, 150, 28.125, 257, 1, 160,
            25.375, 257, 1, 170, 23, 257, 1, 200, 16.625, 12, 1, 0, 128.375, 40, 1, 0, 128.375, 68, 1, 0, 128.375, 159, 1, 0, 128.375,
            257, 1, 0, 128.375,
        ]);

    private static readonly Dictionary<string, Case> Cases = new()
    {
        ["USD/DEM, exact fit"] = new(
            UsdDem,
            0,
            [1.589233455, 0.09715326696, 4162.944133, 0.003934613658],
            [
                -41.578886, 69.9290829, -33.1038215, 3.60887469, 9.32271461, -37.9829222, 52.3190456, -15.032914, -29.8466819, 36.4446638,
                -21.0194903, 31.9852565, -15.0466503, 31.6546113, -30.1969708, -22.3606555, 26.7584198, -13.6164752, 37.2599997,
                -30.9973251, 8.55450036, -3.80036952, -2.73261012, 13.8292673, -17.435088, 10.4807562, 2.28995259, 5.50679959, 7.72852481,
                0.228597172,
            ],
            [
                0.00145354569, -0.0024700551, 0.0508505382, -0.128530055, 0.0787813207, 0.0310928477, -0.0548155758, -0.0196250478,
                -0.0218866578, 0.0504440083, 0.130472317, -0.123167171, -0.0871936945, -0.0629626392, 0.165521732, -0.0864351687,
                0.15419765, 0.191072477, -1.42027488, 1.18191184, -0.0183154016, 0.0288172748, -0.00953472817, -0.0558841266,
                0.0557907109, -0.0342259255, 0.024969377, 0.0909488527, -0.259456643, -0.00243578581,
            ]),
        ["USD/DEM, soft fit"] = new(
            UsdDem,
            1e-06,
            [1.589233455, 0.08214110374, 4270.413797, 0.004024506824],
            [
                -19.6768131, 45.3406202, -27.1029116, 0.548995463, 10.4125801, -27.8283522, 41.0706762, -13.5808161, -22.6345167,
                28.822293, -16.7988537, 26.7533233, -12.4504472, 23.8988716, -23.3222789, -19.4992157, 23.3787024, -12.1232008,
                32.5850731, -26.9136974, 8.03102266, -3.41113962, -2.47510774, 12.7104314, -16.456542, 8.71962873, 2.57336413, 4.14693098,
                6.89678885, 0.0290583574,
            ],
            [
                -0.00120767816, 0.0034198532, 0.0409832056, -0.0841216871, 0.0375058965, 0.0204375788, -0.0436631769, -0.0233635223,
                -0.0216009108, 0.0524842375, 0.112557705, -0.103812507, -0.0939663662, -0.0498034109, 0.155236752, -0.0862891929,
                0.162828984, 0.156494965, -1.25171147, 1.03047888, -0.017462275, 0.0283472236, -0.00945683079, -0.063537884, 0.0641871265,
                -0.027071521, 0.0274204288, 0.0944777068, -0.232880823, -0.0026808986,
            ]),
        ["AOL, soft fit"] = new(
            Aol,
            0.01,
            [193.8918942, 0.5048777473, 3527.119586, 5.945205998],
            [
                -0.149716885, 0.299173819, -0.162693471, -0.159500475, 0.154937065, -0.11277367, 0.332259919, -0.318974383, 0.0152975751,
                0.116881421, -0.0399544143, -0.102324516, 0.588902439, -0.816567532, 0.677741834, -0.760813564, 0.818122215, -0.721648603,
                0.291598892, 0.71522014, -1.47482195, 0.880046564, -0.0843677013, 0.174729788, -0.182611054, -0.0470579675, 0.0634603976,
                -0.175302239, 0.481908685, -0.960003453, 0.925474114, -0.379310958, -0.0405113887, 0.181852976, -0.0461487175,
                0.0343689231, 0.00613546248, -0.00644054227, -0.00588356267, 0.010709492,
            ],
            [
                0.0518598555, -0.274641179, 0.168753057, 0.26265328, -0.242702293, -0.438435882, 0.847208778, -0.479146352, 0.0179294087,
                -0.000740284237, 0.0113792182, 0.364266791, -0.685148115, 0.232501551, -0.162355249, 0.370465593, -0.41151794,
                0.446042263, -0.26805274, -0.171129107, 0.0658924273, 0.135918255, -0.027348146, -4.38858944, 4.09165394, 0.141696942,
                -0.0376007092, 0.0027521048, -0.242054883, 0.151321836, 0.155677682, -0.215849659, 0.0605884459, 0.0669054186,
                -0.0164885785, -0.00497807353, 0.0338809403, 0.117695683, 0.190424293, 0.0376917373,
            ]),
    };

    public static TheoryData<string> Names => [.. Cases.Keys];

    [Fact]
    public void TheReferenceStream_BeginsAsItShould() =>
        Near.Each([0.566561575172281, 0.7457817572627012, 0.9710027535867962, 0.44435921705577214], Uniforms().Take(4), 1e-15);

    [Fact]
    public void SevenScenarios_MatchTheReference()
    {
        // The multipliers, the probabilities, the entropy, and the target's price and hedges.
        static void Check(double variance, double[] expected)
        {
            var weights = ScenarioWeights.Fit(Seven, [100, 5], [variance, variance]);
            var value = weights.Value([0, 0, 0, 0, 0, 5, 20]);
            Near.Each(
                expected,
                [.. weights.Multipliers, .. weights.Probabilities, weights.RelativeEntropy, value.Price, .. value.Hedges],
                1e-7);
        }

        Check(
            0,
            [
                0.03842018526, -0.07684037052, 0.07167761797, 0.1275465397, 0.187294673, 0.2269623386, 0.187294673, 0.1275465397,
                0.07167761797, 0.07873711187, 2.071285058, -0.06410469279, 0.6652658453,
            ]);
        Check(
            2,
            [
                0.03451536739, -0.06970070925, 0.07771094114, 0.1304156387, 0.1841738677, 0.2188654334, 0.183557941, 0.1291115751,
                0.0761646029, 0.06600940665, 2.168849933, -0.03830225749, 0.6192723039,
            ]);
    }

    [Fact]
    public void ACallDearerThanTheScenariosAllow_IsReportedWithItsMissAndTheEffectiveCount() =>
        Assert.Matches(
            @"misses benchmark \d by -?[\d.]+, with [\d.]+ effective",
            Assert.Throws<InputException>(() => ScenarioWeights.Fit(Seven, [100, 16])).Message);

    [Theory]
    [MemberData(nameof(Names))]
    public void ThePapersExamples_MatchTheReference(string name)
    {
        var (desk, variance, figures, multipliers, hedges) = Cases[name];

        var weights = ScenarioWeights.Fit(desk.Draws.CashFlows, desk.Prices, [.. desk.Prices.Select(_ => variance)]);
        var value = weights.Value(desk.Draws.KnockOuts);

        double[] found =
        [
            desk.Draws.FirstPathsEnd,
            weights.RelativeEntropy,
            weights.EffectiveScenarios,
            value.Price,
            .. weights.Multipliers,
            .. value.Hedges,
        ];
        Assert.All(figures.Concat(multipliers).Concat(hedges).Zip(found), pair =>
            Near.Absolute(pair.First, pair.Second, Math.Max(1e-7, 1e-5 * Math.Abs(pair.First))));
    }

    [Fact]
    public void ABenchmarkAsTarget_HasItsQuote_AUnitHedge_AndNoError()
    {
        var value = ScenarioWeights.Fit(Seven, [100, 5]).Value([.. Seven.Select(row => row[1])]);

        Near.Each([5, 0, 1, 1, 0], [value.Price, .. value.Hedges, value.RSquared, value.StandardError], 1e-6);
    }

    [Fact]
    public void InsideTheirSpreads_PricesCostLessEntropy_AndOnlyThoseOnAnEdgeHaveMultipliers()
    {
        double[] halfSpreads = [.. UsdDem.Quotes.Chunk(4).Select(quote => quote[2] == 0 ? 0 : 8e-4)];

        var weights = ScenarioWeights.Fit(UsdDem.Draws.CashFlows, UsdDem.Prices, halfSpreads: halfSpreads);

        Assert.InRange(weights.RelativeEntropy, 1e-3, 0.04);
        Assert.Contains(0, weights.Multipliers);
        Assert.All(weights.Errors.Zip(halfSpreads, weights.Multipliers), own =>
            Assert.True(
                own.Third == 0
                    ? Math.Abs(own.First) <= own.Second + 1e-10
                    : Math.Abs(own.First + (Math.Sign(own.Third) * own.Second)) < 1e-10,
                $"{own}"));
    }

    [Fact]
    public void TheSampleMeans_NeedNoWeights_AndARepeatedBenchmarkDoesNoHarm()
    {
        Near.Absolute(0, ScenarioWeights.Fit(Seven, [100, 50 / 7.0]).RelativeEntropy, 1e-12);
        Near.Each(
            ScenarioWeights.Fit(Seven, [100, 5]).Probabilities,
            ScenarioWeights.Fit([.. Seven.Select(row => new[] { row[0], row[1], 1000 * row[1], 0 })], [100, 5, 5000, 0]).Probabilities,
            1e-9);
    }

    // SplitMix64 from the state 1.
    private static IEnumerable<double> Uniforms()
    {
        for (var state = 1UL + 0x9E3779B97F4A7C15; ; state += 0x9E3779B97F4A7C15)
        {
            var bits = (state ^ (state >> 30)) * 0xBF58476D1CE4E5B9;
            bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
            yield return (((bits ^ (bits >> 31)) >> 11) + 0.5) / (1L << 53);
        }
    }

    /// <param name="Figures">The first path's last price, the entropy, the effective paths and the knock-out put's price.</param>
    private sealed record Case(Desk Desk, double Variance, double[] Figures, double[] Multipliers, double[] Hedges);

    /// <param name="Quotes">The days, sign, strike and price of each benchmark.</param>
    private sealed record Desk(
        double Spot,
        double Carry,
        double Volatility,
        double Rate,
        int Days,
        int Paths,
        int PutDays,
        double PutStrike,
        double Barrier,
        double[] Quotes)
    {
        public double[] Prices => [.. Quotes.Chunk(4).Select(quote => quote[3])];

        public Draws Draws => field ??= Draw();

        private Draws Draw()
        {
            var normals = Uniforms()
                .Chunk(2)
                .Take(Days * Paths / 2)
                .Select(pair => System.Numerics.Complex.FromPolarCoordinates(Math.Sqrt(-2 * Math.Log(pair[0])), 2 * Math.PI * pair[1]))
                .Chunk(Days)
                .ToList();
            List<double[]> paths = [.. normals.Select(own => Walk(own, 1)), .. normals.Select(own => Walk(own, -1))];
            double Paid(double[] path, double days, double sign, double strike) =>
                Math.Exp(-Rate * days / 365) * Math.Max(sign * (path[(int)days - 1] - strike), 0);
            return new(
                [.. paths.Select(path => Quotes.Chunk(4).Select(quote => Paid(path, quote[0], quote[1], quote[2])).ToArray())],
                [.. paths.Select(path => path[..PutDays].Min() <= Barrier ? 0 : Paid(path, PutDays, -1, PutStrike))],
                paths[0][^1]);
        }

        // kappa is 0.5 and rho is -0.5.
        private double[] Walk(System.Numerics.Complex[] normals, int sign)
        {
            var (price, volatility, root) = (Spot, Volatility, Math.Sqrt(1 / 365.0));
            return Array.ConvertAll(normals, normal =>
            {
                price *= Math.Exp(((Carry - (volatility * volatility / 2)) / 365) + (volatility * root * sign * normal.Real));
                volatility *= Math.Exp((0.5 * root * sign * ((-0.5 * normal.Real) + (Math.Sqrt(0.75) * normal.Imaginary))) - (0.125 / 365));
                return price;
            });
        }
    }

    private sealed record Draws(double[][] CashFlows, double[] KnockOuts, double FirstPathsEnd);
}
