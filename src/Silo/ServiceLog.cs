using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Logging;

namespace CalGrid.Silo;

/// <summary>The log of a long-running process: one line an event on stderr, tuned by the usual <c>Logging</c> section.</summary>
internal static class ServiceLog
{
    // A healthy Orleans start warns of things that do not apply here, such as the want of a server garbage collector.
    private static readonly Dictionary<string, string?> Defaults = new()
    {
        ["LogLevel:Default"] = "Warning",
        ["LogLevel:CalGrid"] = "Information",
        ["LogLevel:Orleans"] = "Error",
        ["LogLevel:Orleans.Runtime.MembershipService"] = "Warning",
        ["LogLevel:Microsoft.Extensions.Hosting"] = "Critical",
        ["Console:FormatterName"] = "simple",
        ["Console:LogToStandardErrorThreshold"] = "Trace",
        ["Console:FormatterOptions:SingleLine"] = "true",
        ["Console:FormatterOptions:UseUtcTimestamp"] = "true",
        ["Console:FormatterOptions:TimestampFormat"] = "yyyy-MM-ddTHH:mm:ss.fffZ ",
    };

    public static void Configure(ILoggingBuilder logging, IConfiguration settings)
    {
        logging.AddConfiguration(
            new ConfigurationBuilder().AddInMemoryCollection(Defaults).AddConfiguration(settings.GetSection("Logging")).Build());
        logging.AddConsole();
        TelemetryExport.AddLogs(logging);
    }
}
