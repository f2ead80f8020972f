"""Response surfaces: what runs offer for a quadratic model, and the standard designs for one."""
