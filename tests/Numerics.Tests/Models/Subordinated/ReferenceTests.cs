using CalGrid.Numerics.Market;
using CalGrid.Numerics.Tests.Pricing;

namespace CalGrid.Numerics.Tests.Models.Subordinated;

/// <summary>The printed figures of Chang, Chang and Tian, and values from an independent implementation.</summary>
public sealed class ReferenceTests
{
    private const string Etri = "sigma1=0.023 intensity=30.3633 theta=-2.5938 steps=200";

    // The paper's TRI grows by exp(r / intensity) a trade, which is not quite a martingale, and moves the last digit.
    [Theory]
    [InlineData("ccl", 200, new[] { 7.045, 3.112, 0.897 }, new[] { 0.165, 1.133, 3.819 }, 0.0006)]
    [InlineData("bin", 50, new[] { 7.048, 3.106, 0.892 }, new[] { 0.167, 1.126, 3.813 }, 0.0006)]
    [InlineData("tri", 50, new[] { 7.047, 3.114, 0.885 }, new[] { 0.166, 1.134, 3.805 }, 0.0011)]
    [InlineData("bin", 60, new[] { 7.046, 3.107, 0.892 }, new[] { 0.166, 1.127, 3.813 }, 0.0006)]
    [InlineData("tri", 60, new[] { 7.047, 3.114, 0.886 }, new[] { 0.166, 1.133, 3.806 }, 0.0011)]
    [InlineData("bin", 70, new[] { 7.046, 3.108, 0.891 }, new[] { 0.166, 1.128, 3.812 }, 0.0006)]
    [InlineData("tri", 70, new[] { 7.047, 3.113, 0.886 }, new[] { 0.166, 1.133, 3.806 }, 0.0011)]
    [InlineData("bin", 80, new[] { 7.047, 3.108, 0.892 }, new[] { 0.166, 1.129, 3.814 }, 0.0006)]
    [InlineData("tri", 80, new[] { 7.047, 3.113, 0.886 }, new[] { 0.165, 1.132, 3.807 }, 0.0011)]
    [InlineData("bin", 90, new[] { 7.046, 3.109, 0.893 }, new[] { 0.166, 1.129, 3.815 }, 0.0006)]
    [InlineData("tri", 90, new[] { 7.047, 3.113, 0.887 }, new[] { 0.165, 1.132, 3.807 }, 0.0011)]
    [InlineData("bin", 100, new[] { 7.046, 3.109, 0.894 }, new[] { 0.166, 1.129, 3.815 }, 0.0006)]
    [InlineData("tri", 100, new[] { 7.047, 3.113, 0.887 }, new[] { 0.165, 1.132, 3.807 }, 0.0011)]
    [InlineData("bin", 150, new[] { 7.046, 3.11, 0.895 }, new[] { 0.165, 1.13, 3.816 }, 0.0006)]
    [InlineData("tri", 150, new[] { 7.047, 3.112, 0.888 }, new[] { 0.165, 1.131, 3.808 }, 0.0011)]
    [InlineData("bin", 200, new[] { 7.046, 3.11, 0.895 }, new[] { 0.165, 1.131, 3.817 }, 0.0006)]
    [InlineData("tri", 200, new[] { 7.047, 3.112, 0.888 }, new[] { 0.165, 1.131, 3.808 }, 0.0011)]
    [InlineData("bin", 300, new[] { 7.046, 3.111, 0.896 }, new[] { 0.165, 1.132, 3.817 }, 0.0006)]
    [InlineData("tri", 300, new[] { 7.047, 3.112, 0.888 }, new[] { 0.165, 1.131, 3.808 }, 0.0011)]
    [InlineData("bin", 400, new[] { 7.046, 3.111, 0.896 }, new[] { 0.165, 1.132, 3.818 }, 0.0006)]
    [InlineData("tri", 400, new[] { 7.047, 3.111, 0.889 }, new[] { 0.165, 1.131, 3.809 }, 0.0011)]
    [InlineData("bin", 500, new[] { 7.046, 3.111, 0.896 }, new[] { 0.165, 1.132, 3.818 }, 0.0006)]
    [InlineData("tri", 500, new[] { 7.047, 3.111, 0.889 }, new[] { 0.165, 1.13, 3.809 }, 0.0011)]
    [InlineData("bin", 600, new[] { 7.046, 3.112, 0.896 }, new[] { 0.165, 1.132, 3.818 }, 0.0006)]
    [InlineData("tri", 600, new[] { 7.047, 3.111, 0.889 }, new[] { 0.165, 1.13, 3.809 }, 0.0011)]
    [InlineData("bin", 700, new[] { 7.045, 3.112, 0.896 }, new[] { 0.165, 1.132, 3.818 }, 0.0006)]
    [InlineData("tri", 700, new[] { 7.047, 3.111, 0.889 }, new[] { 0.165, 1.13, 3.809 }, 0.0011)]
    [InlineData("bin", 800, new[] { 7.045, 3.112, 0.897 }, new[] { 0.165, 1.132, 3.818 }, 0.0006)]
    [InlineData("tri", 800, new[] { 7.047, 3.111, 0.889 }, new[] { 0.165, 1.13, 3.809 }, 0.0011)]
    [InlineData("bin", 900, new[] { 7.045, 3.112, 0.897 }, new[] { 0.165, 1.132, 3.818 }, 0.0006)]
    [InlineData("tri", 900, new[] { 7.047, 3.111, 0.889 }, new[] { 0.165, 1.13, 3.809 }, 0.0011)]
    [InlineData("bin", 1000, new[] { 7.045, 3.112, 0.897 }, new[] { 0.165, 1.132, 3.818 }, 0.0006)]
    [InlineData("tri", 1000, new[] { 7.047, 3.111, 0.889 }, new[] { 0.165, 1.13, 3.809 }, 0.0011)]
    public void Prices_MatchTableI(string model, int steps, double[] calls, double[] puts, double tolerance)
    {
        var desk = new Desk(model, $"sigma1=0.01 intensity=100 steps={steps}");

        Near.Each(calls, desk.Prices([95, 100, 105], 0.25, OptionType.Call), tolerance, "call");
        Near.Each(puts, desk.Prices([95, 100, 105], 0.25, OptionType.Put), tolerance, "put");
    }

    [Theory]
    [InlineData("ccl", "sigma1=0.023 intensity=30.3633", 460, 0.034, 0, 0.5, false,
        new[] { 420.0, 460.0, 490.0 },
        new[] { 49.2253479438, 20.3324771526, 8.1161488515 }, new[] { 2.1496242471, 12.5828750086, 29.861137872 })]
    [InlineData("bin", "sigma1=0.023 intensity=30.3633 steps=60 inner=n", 460, 0.034, 0, 0.5, false,
        new[] { 420.0, 460.0, 490.0 },
        new[] { 49.2345374534, 20.2989155613, 8.1336968047 }, new[] { 2.1578202239, 12.5482252623, 29.8775267036 })]
    [InlineData("bin", "sigma1=0.023 intensity=30.3633 steps=60 inner=nk", 460, 0.034, 0, 0.5, false,
        new[] { 420.0, 460.0, 490.0 },
        new[] { 49.2315874625, 20.3628092116, 8.1246121856 }, new[] { 2.154870233, 12.6121189127, 29.8684420846 })]
    [InlineData("tri", "sigma1=0.023 intensity=30.3633 steps=200", 460, 0.034, 0.027, 0.5, false,
        new[] { 420.0, 460.0, 490.0 },
        new[] { 43.7862759263, 16.8724266679, 6.3364061288 }, new[] { 2.8748939668, 15.2867920938, 34.2450820938 })]
    [InlineData("etri", "sigma1=0.023 intensity=30.3633 theta=-2.5938 steps=200", 460, 0.034, 0.027, 0.5, false,
        new[] { 420.0, 460.0, 490.0 },
        new[] { 44.4480253106, 16.8714935701, 5.6404473643 }, new[] { 3.5366433511, 15.285858996, 33.5491233292 })]
    [InlineData("tri", "sigma1=0.023 intensity=30.3633 steps=200", 460, 0.034, 0.027, 0.5, true,
        new[] { 420.0, 460.0, 490.0 },
        new[] { 43.7899990121, 16.8725993445, 6.3364199496 }, new[] { 2.891562398, 15.4395997182, 34.7414735822 })]
    [InlineData("etri", "sigma1=0.023 intensity=30.3633 theta=-2.5938 steps=200", 460, 0.034, 0.027, 0.5, true,
        new[] { 420.0, 460.0, 490.0 },
        new[] { 44.4502519023, 16.8715417296, 5.6404491247 }, new[] { 3.5555947995, 15.4302291783, 34.0477183413 })]
    [InlineData("cev", "sigma0=0.1279 alpha=0", 460, 0.034, 0.027, 0.5, false,
        new[] { 420.0, 460.0, 490.0 },
        new[] { 44.3346954762, 17.1506572741, 6.0431717843 }, new[] { 3.4233135167, 15.5650227, 33.9518477492 })]
    [InlineData("cev", "sigma0=0.1279 alpha=0.5", 460, 0.034, 0.027, 0.5, false,
        new[] { 420.0, 460.0, 490.0 },
        new[] { 44.1140731669, 17.14647461, 6.2484499173 }, new[] { 3.2026912074, 15.5608400359, 34.1571258822 })]
    [InlineData("etri", "sigma1=0.025 intensity=28 theta=-6 steps=200", 100, 0.08, 0, 3.0, false,
        new[] { 80.0, 100.0, 130.0 },
        new[] { 37.4866894856, 22.5754055019, 3.7695303969 }, new[] { 0.4169183709, 1.2381916086, 6.0311523356 })]
    public void Prices_MatchAnIndependentImplementation(
        string model, string arguments, double spot, double rate, double dividend, double maturity, bool isAmerican,
        double[] strikes, double[] calls, double[] puts)
    {
        var desk = new Desk(model, arguments, spot, rate, dividend);
        var exercise = isAmerican ? ExerciseStyle.American : ExerciseStyle.European;

        Near.Each(calls, desk.Prices(strikes, maturity, OptionType.Call, exercise), 1e-8, "call");
        Near.Each(puts, desk.Prices(strikes, maturity, OptionType.Put, exercise), 1e-8, "put");
    }

    // The first four are from the paper's section III.C.2, at 30 and 270 days; its rate and steps are inferred.
    [Theory]
    [InlineData("etri", Etri, 0.0, 0.0821917808219178, null, 3.4001, 0.0002)]
    [InlineData("cev", "sigma0=0.1279 alpha=0", 0, 0.0821917808219178, -0.1106, 3.0196, 0.01)]
    [InlineData("etri", Etri, 0.0, 0.7397260273972602, -0.5124, 3.4811, 0.0002)]
    [InlineData("cev", "sigma0=0.1279 alpha=0", 0, 0.7397260273972602, -0.3415, 3.2564, 0.01)]
    [InlineData("etri", Etri, 0.027, 0.5, -0.3782190648, 3.258723341, 1e-08)]
    public void Density_HasThePublishedShape(
        string model, string arguments, double dividend, double maturity, double? skewness, double kurtosis, double tolerance)
    {
        var density = new Desk(model, arguments, 460, 0.034, dividend).Density(maturity);

        Near.Absolute(kurtosis, density.Kurtosis, tolerance, "kurtosis");
        if (skewness is { } printed)
        {
            Near.Absolute(printed, density.Skewness, tolerance, "skewness");
        }
    }
}
