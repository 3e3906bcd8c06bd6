// Gives the guest's first card a backlight with 32 levels, as Touch Display 2 has. The kernel shows it as
// /sys/class/backlight/acpi_video0, so the udev rule and the unit's sandbox meet a real sysfs device.
DefinitionBlock ("", "SSDT", 2, "TOUCH", "LIGHT", 1)
{
    External (\_SB.PCI0.S80, DeviceObj)

    Scope (\_SB.PCI0.S80)
    {
        Method (_DOS, 1) {}
        Name (_DOD, Package () { 0x80010400 })

        Device (LCD)
        {
            Name (_ADR, 0x400)
            Name (LEVL, 32)
            // The levels on mains and on battery, then all of them.
            Name (_BCL, Package () {
                32, 32,
                1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16,
                17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31, 32
            })
            Method (_BCM, 1) { LEVL = Arg0 }
            Method (_BQC) { Return (LEVL) }
        }
    }
}
