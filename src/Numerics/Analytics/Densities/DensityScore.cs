using CalGrid.Numerics.Statistics;

namespace CalGrid.Numerics.Analytics;

/// <summary>How the sound starts of a search differ (Weigend and Shi's Figure 8 and Table 2).</summary>
/// <param name="LogScores">The test score of each, lowest first.</param>
/// <param name="NoiseMean">The mean noise of each expert, largest first, in standard deviations of the training returns.</param>
/// <param name="NoiseDeviation">The standard deviation of the same over the starts.</param>
public sealed record StartSpread(IReadOnlyList<double> LogScores, IReadOnlyList<double> NoiseMean, IReadOnlyList<double> NoiseDeviation);

/// <summary>The log score that a model has gathered by some point of the test window.</summary>
/// <param name="Observations">The returns scored so far.</param>
/// <param name="Time">The time of the last; null for undated data.</param>
/// <param name="LogScore">The sum of their log densities.</param>
public sealed record RunningScore(int Observations, DateTime? Time, double LogScore);

/// <summary>How one model's one-step forecasts did over one instrument's test window, with its parameters frozen.</summary>
/// <param name="Instrument">The instrument's name.</param>
/// <param name="Model">The model's id, with any settings of its own.</param>
/// <param name="Observations">The returns scored.</param>
/// <param name="MeanLogScore">Their mean log density; higher is better.</param>
/// <param name="TrimmedLogScore">The same without the highest and the lowest 2%.</param>
/// <param name="Crps">The mean continuous ranked probability score, in the unit of the returns; lower is better.</param>
/// <param name="NormalizedSquaredError">The squared error of the forecast mean over that of the training mean.</param>
/// <param name="Pit">The histogram and correlograms of the probability integral transforms.</param>
/// <param name="Uniformity">Kolmogorov and Smirnov's test of the transforms.</param>
/// <param name="Berkowitz">Berkowitz's test of their normal scores.</param>
/// <param name="LjungBox">For the powers 1 to 4 of the centred transforms, Ljung and Box's test of 20 lags.</param>
/// <param name="Running">The log score at up to 100 points of the window.</param>
/// <param name="Starts">The spread over the random starts; null for a model without them.</param>
/// <param name="Sound">False if the fit failed its model's checks.</param>
/// <param name="Warnings">Those of the fit.</param>
public sealed record DensityScore(
    string Instrument,
    string Model,
    int Observations,
    double MeanLogScore,
    double TrimmedLogScore,
    double Crps,
    double NormalizedSquaredError,
    PitShape Pit,
    TestOutcome Uniformity,
    TestOutcome Berkowitz,
    IReadOnlyList<TestOutcome> LjungBox,
    IReadOnlyList<RunningScore> Running,
    StartSpread? Starts,
    bool Sound,
    IReadOnlyList<string> Warnings);

/// <summary>Diebold and Mariano's tests of two models on one instrument. A positive statistic favours the first.</summary>
/// <param name="Instrument">The instrument's name.</param>
/// <param name="Model">The one with the higher log score.</param>
/// <param name="Rival">The other.</param>
/// <param name="LogScoreGain">The difference of their mean log scores.</param>
/// <param name="LogScore">The test on the log scores.</param>
/// <param name="Crps">The test on the continuous ranked probability scores.</param>
public sealed record ModelDuel(string Instrument, string Model, string Rival, double LogScoreGain, TestOutcome LogScore, TestOutcome Crps);

/// <summary>One model's record over the instruments on which every model was scored.</summary>
/// <param name="Model">The model's id, with any settings of its own.</param>
/// <param name="Instruments">The number of those instruments.</param>
/// <param name="MeanLogScore">The mean over them of its log score.</param>
/// <param name="MeanGap">The mean of its log score less the best of the other models'; null if it has no rival.</param>
/// <param name="MeanRank">Its mean rank by log score, from 1.</param>
/// <param name="Wins">The instruments on which it came first.</param>
/// <param name="Beats">For each other model, the instruments on which it scored higher.</param>
public sealed record Standing(
    string Model, int Instruments, double MeanLogScore, double? MeanGap, double MeanRank, int Wins, IReadOnlyDictionary<string, int> Beats);
