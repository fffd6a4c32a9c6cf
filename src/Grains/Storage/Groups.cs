using System.Globalization;

namespace CalGrid.Grains.Storage;

/// <summary>The groups of records in a store. These names are part of the stored format.</summary>
internal static class Groups
{
    /// <summary>The mark of the store's format.</summary>
    public const string Store = "store";

    /// <summary>The state of each instrument grain, by name.</summary>
    public const string Instruments = "instruments";

    /// <summary>The state of each job grain, by id.</summary>
    public const string Jobs = "jobs";

    /// <summary>Each job's request, by id.</summary>
    public const string Requests = "requests";

    /// <summary>A record for each job that workers should serve, by id.</summary>
    public const string Queue = "queue";

    /// <summary>The jobs that another process has asked an embedded silo to cancel, by id.</summary>
    public const string CancelRequests = "cancel-requests";

    /// <summary>Each dataset's manifest, by id.</summary>
    public const string Datasets = "datasets";

    /// <summary>A dataset's bytes, by chunk number.</summary>
    public static string Chunks(string dataset) => $"chunks/{dataset}";

    /// <summary>An instrument's fits, by the hash of their content.</summary>
    public static string Fits(string instrument) => $"fits/{instrument}";

    /// <summary>How each finished item of a job ended, by item number.</summary>
    public static string Outcomes(string job) => $"outcomes/{job}";

    /// <summary>What each finished item of a job gave, by item number.</summary>
    public static string Results(string job) => $"results/{job}";

    /// <summary>The partial results of an unfinished item, by step.</summary>
    public static string Partials(string job, int item) => $"partials/{job}/{Key(item)}";

    /// <summary>How often each step of an unfinished item was begun, by step.</summary>
    public static string Attempts(string job, int item) => $"attempts/{job}/{Key(item)}";

    public static string Key(int number) => number.ToString(CultureInfo.InvariantCulture);
}
