using System.Net;
using System.Net.Sockets;

namespace CalGrid.Client.Tests;

/// <summary>Loopback ports below the range that the system hands out by itself, so that none is taken while its server restarts.</summary>
internal static class FreePort
{
    private static int Last = 20_000 + (Environment.ProcessId % 40 * 200);

    public static int Next()
    {
        using var probe = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        try
        {
            probe.Bind(new IPEndPoint(IPAddress.Loopback, Interlocked.Increment(ref Last)));
            return ((IPEndPoint)probe.LocalEndPoint).Port;
        }
        catch (SocketException error) when (error.SocketErrorCode == SocketError.AddressAlreadyInUse)
        {
            return Next();
        }
    }
}
